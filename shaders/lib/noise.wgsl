// Cloud-like noise (x), foam (y), and the slope of the noise (zw).

var noise: texture_2d<f32>;
