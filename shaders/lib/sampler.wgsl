// Filters a texture, and repeats it.

var tiled: sampler;
