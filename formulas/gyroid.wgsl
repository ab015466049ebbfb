// A ball of Schoen's gyroid, pierced by ever finer gyroids.
//
// @param cells 5 2..12 Waves across the ball.
// @param wall 0.55 0.1..1.2 The thickness of each wall.
// @param finer 3.1 2..5 How much finer each level is.
// @bound 1.1
// @eye 1.3 -1.75 1.0

fn estimate(p: vec3f) -> f32 {
    var d = length(p) - 1.0;
    var waves = cells;
    shade = 0.9;
    for (var level = 0; level < min(iterations / 4, 5); level++) {
        let sheet = (abs(dot(sin(p * waves), cos(p.yzx * waves))) - wall - 0.3 * f32(level)) / (1.8 * waves);
        if sheet > d {
            d = sheet;
            shade = 0.15 + 0.25 * f32(level);
        }
        waves *= finer;
    }
    return d;
}
