// Magnifies by a factor that feeds on itself. Its drift becomes `memory·drift + rate·(|drift + bias| − rest)` after each use.
//
// @param factor 2 -3..4 -100..100 The factor with no drift.
// @param first 0 -1..1 -100..100 The drift that it starts with.
// @param memory 0 0..1 The share of the drift that stays.
// @param rate 0.1 -1..1 -100..100 How strongly the drift follows its own size.
// @param bias 2 -3..4 -100..100 Added to the drift before its size is taken.
// @param rest 1 0..2 -100..100 The size at which it gains nothing.
// @whole frozen 2000 0..20 0..2000 The first iteration that leaves the drift as it is.
// @conformal
// @magnifies abs(factor)

var<private> drift: f32;

fn start(p: vec3f) -> vec3f {
    drift = first;
    return p;
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let now = factor + drift;
    drift = select(drift, memory * drift + rate * (abs(drift + bias) - rest), iteration < frozen);
    dr *= abs(now);
    return now * z;
}
