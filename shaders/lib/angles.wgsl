// Angles in turns, as exact on every driver as floats allow.
//
// A driver's own sine may be off by 5e-4 and its `atan2` by more, which an orbit magnifies into another shape. Its
// `atan2` may also be undefined where x is 0. The polynomials are minimax fits, good to 1e-8.
// `src/formula/tape/wgsl.rs` copies the first two into formulas, so they have only `let`s and a last `return`.

// The angle from the X axis to a point, from −0.5 to 0.5. At the origin it is 0.
fn turns_to(point: vec2f) -> f32 {
    let size = abs(point);
    let t = min(size.x, size.y) / max(max(size.x, size.y), 1e-36);
    let t2 = t * t;
    let high = 0.0153460275 + t2 * (-0.0088987147 + t2 * (0.00347959186 - t2 * 0.000645302749));
    let eighth = t * (0.159154837 + t2 * (-0.0530461209 + t2 * (0.0317459447 + t2 * (-0.0221362691 + t2 * high))));
    let quarter = select(eighth, 0.25 - eighth, size.y > size.x);
    let upper = select(quarter, 0.5 - quarter, point.x < 0.0);
    return select(upper, -upper, point.y < 0.0);
}

// The cosine and the sine of an angle.
fn on_circle(turns: f32) -> vec2f {
    let within = turns - round(turns);
    // Both are sines of angles within a quarter turn.
    let t = vec2f(0.25 - abs(within), min(abs(within), 0.5 - abs(within)));
    let t2 = t * t;
    let sines = t * (6.28318516 + t2 * (-41.341655 + t2 * (81.6010041 + t2 * (-76.549782 + t2 * 39.5367036))));
    return vec2f(sines.x, select(sines.y, -sines.y, within < 0.0));
}

// The same to 2e-5, from half the angle. A software driver's own `sin` and `cos` are four times as much to compile.
fn quick_circle(turns: f32) -> vec2f {
    let t = turns - round(turns);
    let t2 = t * t;
    let sine = t * (3.1415820 + t2 * (-5.1671404 + t2 * (2.5418782 - t2 * 0.5545853)));
    let cosine = 0.9999932 + t2 * (-4.9339331 + t2 * (4.0412271 - t2 * 1.2219646));
    return vec2f(1.0 - 2.0 * sine * sine, 2.0 * sine * cosine);
}
