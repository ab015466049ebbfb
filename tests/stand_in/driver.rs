//! A Vulkan driver for the tests and the benchmark. It passes every call on to lavapipe, calls itself a discrete GPU,
//! and has the faults that `STAND_IN` names, separated by commas:
//!
//! | word | fault |
//! |---|---|
//! | `free` | draws and dispatches cost nothing, so what is left is the program's own overhead |
//! | `heap=N` | device memory ends at N MiB |
//! | `lose-waiting=N`, `lose-submitting=N`, `lose-presenting=N` | the first device to get to its Nth submission is lost in that kind of call |
//! | `drop=N` | that submission is reported as done, and none of it is |
//! | `timed` | each submission is waited for, so that the log has its time |
//! | `counted` | the log has each draw and dispatch |
//! | `unordered`, `finite` | shaders are rewritten by the function of that name in `fast_maths.rs` |
//!
//! Each copy of the library is one card, whose number is the digit that its file's name ends in.
//!
//! The log goes to stderr, one event a line: `stand-in SECONDS WHAT NUMBER`.
//!
//! It uses no crate, so that `rustc` alone builds it. Structures are read at the offsets that the Vulkan
//! specification gives them on a 64-bit machine.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]
#![expect(clippy::missing_safety_doc, reason = "the Vulkan loader is the only caller, and keeps Vulkan's rules")]
#![expect(unsafe_op_in_unsafe_fn, reason = "every function here handles the loader's pointers")]

mod fast_maths;

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::Write;
use std::sync::{LazyLock, Mutex, MutexGuard};
use std::time::Instant;

type Handle = usize;
type Bytes = *mut u8;
type Address = *const c_void;

const OUT_OF_DEVICE_MEMORY: i32 = -2;
const DEVICE_LOST: i32 = -4;
const DISCRETE_GPU: u32 = 2;
const ID_PROPERTIES: u32 = 1_000_071_004;

unsafe extern "C" {
    fn dlopen(name: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> Address;
    /// It fills in four pointers, of which the first is to the path of the library that holds `address`.
    fn dladdr(address: Address, info: *mut [*const c_char; 4]) -> c_int;
}

unsafe fn card() -> u8 {
    let mut info = [std::ptr::null(); 4];
    dladdr(card as Address, &mut info);
    let name = CStr::from_ptr(info[0]).to_bytes().strip_suffix(b".so").unwrap();
    name[name.len() - 1] - b'0'
}

/// Logs a draw or a dispatch, and says whether to carry it out.
fn runs(what: &str) -> bool {
    if fault("counted").is_some() {
        log(what, 1.0);
    }
    fault("free").is_none()
}

#[derive(Default)]
struct State {
    /// lavapipe's own functions, by name.
    functions: BTreeMap<String, usize>,
    device_of_queue: BTreeMap<Handle, Handle>,
    submissions: BTreeMap<Handle, u64>,
    allocations: BTreeMap<Handle, u64>,
    has_struck: bool,
    lost: Option<Handle>,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: LazyLock<Mutex<State>> = LazyLock::new(Mutex::default);
    STATE.lock().unwrap()
}

/// The number of a fault that has been asked for, or zero if it has none.
fn fault(name: &str) -> Option<u64> {
    static ASKED: LazyLock<String> = LazyLock::new(|| std::env::var("STAND_IN").unwrap_or_default());
    let mut faults = ASKED.split(',').map(|word| word.split_once('=').unwrap_or((word, "0")));
    faults.find(|(word, _)| *word == name).map(|(_, number)| number.parse().unwrap())
}

fn log(what: &str, number: f64) {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let line = format!("stand-in {:.4} {what} {number}\n", START.elapsed().as_secs_f64());
    std::io::stderr().write_all(line.as_bytes()).ok();
}

/// Whether the fault `name` strikes `device` now. Only one ever does.
fn strikes(name: &str, device: Handle) -> bool {
    let mut state = state();
    let is_due = !state.has_struck && fault(name).is_some_and(|at| state.submissions.get(&device) >= Some(&at));
    if is_due {
        state.has_struck = true;
        log(name, 1.0);
    }
    is_due
}

fn is_lost(name: &str, device: Handle) -> bool {
    if strikes(name, device) {
        state().lost = Some(device);
    }
    state().lost == Some(device)
}

unsafe fn lavapipe<F: Copy>(name: &CStr) -> F {
    const NOW: c_int = 2;
    let library = dlopen(c"libvulkan_lvp.so".as_ptr(), NOW);
    assert!(!library.is_null(), "lavapipe is not installed");
    std::mem::transmute_copy(&dlsym(library, name.as_ptr()))
}

/// Defines each function that is stood in for. In its body, `$real` is lavapipe's own.
macro_rules! stand_in {
    ($real:ident; $( fn $name:ident($($argument:ident: $ty:ty),*) $(-> $result:ty)? $body:block )*) => {
        $(
            #[expect(non_snake_case)]
            unsafe extern "C" fn $name($($argument: $ty),*) $(-> $result)? {
                let address = state().functions[stringify!($name)];
                let $real: unsafe extern "C" fn($($ty),*) $(-> $result)? = std::mem::transmute_copy(&address);
                $body
            }
        )*

        /// Ours if there is one of this name, and otherwise `theirs`.
        unsafe fn choose(name: *const c_char, theirs: Address) -> Address {
            let name = CStr::from_ptr(name).to_str().unwrap().trim_end_matches("KHR");
            let ours = match name {
                $(stringify!($name) if !theirs.is_null() => $name as Address,)*
                _ => return theirs,
            };
            state().functions.insert(name.to_owned(), theirs as usize);
            ours
        }
    };
}

/// The pixels in some `VkBufferImageCopy`s.
unsafe fn pixels(regions: Bytes, count: u32) -> f64 {
    let of = |region: usize| regions.add(56 * region + 44).cast::<[u32; 2]>().read().map(f64::from);
    (0..count as usize).map(of).map(|[width, height]| width * height).sum()
}

stand_in! { real;
    fn vkGetDeviceProcAddr(device: Handle, name: *const c_char) -> Address {
        choose(name, real(device, name))
    }

    fn vkGetPhysicalDeviceProperties(adapter: Handle, properties: Bytes) {
        real(adapter, properties);
        properties.add(16).cast::<u32>().write(DISCRETE_GPU);
    }

    fn vkGetPhysicalDeviceProperties2(adapter: Handle, properties: Bytes) {
        real(adapter, properties);
        properties.add(32).cast::<u32>().write(DISCRETE_GPU);
        let next = |structure: &Bytes| Some(structure.add(8).cast::<Bytes>().read()).filter(|next| !next.is_null());
        let mut chain = std::iter::successors(Some(properties), next);
        if let Some(identity) = chain.find(|structure| structure.cast::<u32>().read() == ID_PROPERTIES) {
            // Its UUID is the card's digit, over and over.
            identity.add(16).write_bytes(0x11 * card(), 16);
        }
    }

    fn vkGetDeviceQueue(device: Handle, family: u32, index: u32, queue: *mut Handle) {
        real(device, family, index, queue);
        log("card", card().into());
        // A new device may have the address of one that is gone.
        let mut state = state();
        state.device_of_queue.insert(*queue, device);
        state.submissions.insert(device, 0);
        state.lost.take_if(|lost| *lost == device);
    }

    fn vkQueueWaitIdle(queue: Handle) -> i32 {
        let (outcome, state) = (real(queue), state());
        if state.lost == Some(state.device_of_queue[&queue]) { DEVICE_LOST } else { outcome }
    }

    fn vkQueueSubmit(queue: Handle, count: u32, submissions: Bytes, fence: Handle) -> i32 {
        let device = state().device_of_queue[&queue];
        *state().submissions.entry(device).or_default() += 1;
        if is_lost("lose-submitting", device) {
            return DEVICE_LOST;
        }
        if strikes("drop", device) {
            // Each `VkSubmitInfo` keeps its semaphores, and loses its command buffers.
            (0..count as usize).for_each(|index| submissions.add(72 * index + 40).cast::<u32>().write(0));
        }
        let started = Instant::now();
        let outcome = real(queue, count, submissions, fence);
        if fault("timed").is_some() {
            vkQueueWaitIdle(queue);
        }
        log("submit", started.elapsed().as_secs_f64() * 1e3);
        outcome
    }

    fn vkWaitSemaphores(device: Handle, wait: Bytes, timeout: u64) -> i32 {
        let outcome = real(device, wait, timeout);
        if is_lost("lose-waiting", device) { DEVICE_LOST } else { outcome }
    }

    fn vkGetSemaphoreCounterValue(device: Handle, semaphore: Handle, value: *mut u64) -> i32 {
        if is_lost("lose-waiting", device) { DEVICE_LOST } else { real(device, semaphore, value) }
    }

    fn vkQueuePresent(queue: Handle, present: Bytes) -> i32 {
        let device = state().device_of_queue[&queue];
        log("present", 1.0);
        if is_lost("lose-presenting", device) { DEVICE_LOST } else { real(queue, present) }
    }

    fn vkAllocateMemory(device: Handle, request: Bytes, allocator: Bytes, memory: *mut Handle) -> i32 {
        let size = request.add(16).cast::<u64>().read();
        let mut state = state();
        let total = size + state.allocations.values().sum::<u64>();
        if fault("heap").is_some_and(|mebibytes| total > mebibytes << 20) {
            return OUT_OF_DEVICE_MEMORY;
        }
        let outcome = real(device, request, allocator, memory);
        if outcome == 0 {
            state.allocations.insert(*memory, size);
            log("memory", total as f64 / f64::from(1 << 20));
        }
        outcome
    }

    fn vkFreeMemory(device: Handle, memory: Handle, allocator: Bytes) {
        state().allocations.remove(&memory);
        real(device, memory, allocator);
    }

    fn vkCmdDraw(commands: Handle, vertices: u32, instances: u32, first_vertex: u32, first_instance: u32) {
        if runs("draw") {
            real(commands, vertices, instances, first_vertex, first_instance);
        }
    }

    fn vkCmdDispatch(commands: Handle, across: u32, down: u32, layers: u32) {
        if runs("dispatch") {
            real(commands, across, down, layers);
        }
    }

    fn vkCreateShaderModule(device: Handle, request: Bytes, allocator: Bytes, module: *mut Handle) -> i32 {
        // Its last two members are the code's length in bytes, and its address.
        let mut request = request.cast::<[usize; 5]>().read();
        let mut code = std::slice::from_raw_parts(request[4] as *const u32, request[3] / 4).to_vec();
        if fault("unordered").is_some() {
            code = fast_maths::unordered(&code);
        }
        if fault("finite").is_some() {
            code = fast_maths::finite(&code);
        }
        request[3..].copy_from_slice(&[4 * code.len(), code.as_ptr() as usize]);
        real(device, request.as_mut_ptr().cast(), allocator, module)
    }

    fn vkCmdCopyImageToBuffer(commands: Handle, image: Handle, layout: u32, buffer: Handle, count: u32, regions: Bytes) {
        log("download", pixels(regions, count));
        real(commands, image, layout, buffer, count, regions);
    }

    fn vkCmdCopyBufferToImage(commands: Handle, buffer: Handle, image: Handle, layout: u32, count: u32, regions: Bytes) {
        log("upload", pixels(regions, count));
        real(commands, buffer, image, layout, count, regions);
    }
}

type Lookup = unsafe extern "C" fn(Handle, *const c_char) -> Address;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdGetInstanceProcAddr(instance: Handle, name: *const c_char) -> Address {
    choose(name, lavapipe::<Lookup>(c"vk_icdGetInstanceProcAddr")(instance, name))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdGetPhysicalDeviceProcAddr(instance: Handle, name: *const c_char) -> Address {
    choose(name, lavapipe::<Lookup>(c"vk_icdGetPhysicalDeviceProcAddr")(instance, name))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: *mut u32) -> i32 {
    lavapipe::<unsafe extern "C" fn(*mut u32) -> i32>(c"vk_icdNegotiateLoaderICDInterfaceVersion")(version)
}
