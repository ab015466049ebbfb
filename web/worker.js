// Works out deep views beside the page. It gets the program, and then one question at a time.

import { initSync, work } from "./tidemarch.js";

onmessage = ({ data }) => {
  if (data instanceof WebAssembly.Module) return initSync({ module: data });
  const answer = work(self.name, data);
  postMessage(answer, [answer.buffer]);
};
