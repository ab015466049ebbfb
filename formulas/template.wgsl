// A formula is one function: how far `p` is from the solid, or a little less.
// Each @param line makes a slider and an f32 of that name: NAME DEFAULT MIN..MAX Help.
//
// @param scale 2.1 1.5..3 How much smaller each copy is.
// @param twist 0.25 -1..1 How far each copy is turned, in radians.
// @eye 2 -2.7 1.6

fn estimate(p: vec3f) -> f32 {
    var z = p;
    var size = 1.0;
    var nearest = 1e9;
    let turn = mat2x2f(cos(twist), sin(twist), -sin(twist), cos(twist));
    // `iterations` grows as you zoom in.
    for (var level = 0; level < iterations / 2; level++) {
        let d = (length(z) - 0.62) * size;
        if d < nearest {
            nearest = d;
            // `shade` picks the colour, from 0 to 1 along the palette.
            shade = 0.2 + 0.16 * f32(level);
        }
        z = abs(z);
        z = select(z, z.yxz, z.y > z.x);
        z = select(z, z.zyx, z.z > z.x);
        z = scale * vec3f(z.x - 0.88, turn * z.yz).yzx;
        size /= scale;
    }
    return nearest;
}
