// The one material: a set of lobes. Each model only fills them in, in `src/render/passes/material.rs`.
//
// A light's strength is what a white matte surface facing it returns.

#import lib/common, lib/field, lib/material, lib/microfacets, lib/receiver, lib/sky, lib/surface

// Highlights that are simply added, whatever the light's angle. A material that has them takes no light from the sky.
const IS_ADDITIVE = HIGHLIGHT == HIGHLIGHT_ADDED;
// Facets that show the sky. Those of a polished surface only stand for the lights that no mirrored ray can find.
const IS_GLOSSY = HAS_MICROFACETS & !IS_POLISHED;

// `cosine` is that of the view to the normal. A coat that may not `bounce` a ray leaves all the light to what is under it.
fn lobes_at(s: Surface, cosine: f32, bounces: bool) -> Lobes {
    var lobes = matte_lobes(palette_colour(s) * (1.0 - scene.material.wet_darkness * wetness(s)));
    if HAS_COAT {
        let glancing = select(0.0, fresnel(cosine, scene.material.ior), HAS_FRESNEL);
        let tint = select(vec3f(1.0), mix(vec3f(1.0), lobes.albedo, scene.material.tinted), IS_ADDITIVE);
        let is_paint = PAINT_MIRRORS & is_painted(s);
        lobes.mirror = select(scene.material.reflection * tint, paint_of(s).www, is_paint) * select(1.0, glancing, HAS_FRESNEL) * f32(bounces);
        let unmirrored = max(1.0 - dot(lobes.mirror, vec3f(1.0 / 3.0)), 0.0);
        let let_in = scene.material.clear * select(1.0, 1.0 - glancing, IS_ADDITIVE) * f32(bounces & !is_paint);
        lobes.clear = let_in * tint * unmirrored;
        lobes.uncoated = unmirrored * (1.0 - largest(let_in));
    }
    lobes.matte *= lobes.uncoated;
    if HAS_MICROFACETS {
        let finish = finish_of(s);
        lobes.head_on = mix(vec3f(0.04), lobes.albedo, finish.x);
        lobes.roughness = finish.y;
        lobes.matte *= 1.0 - finish.x;
        if IS_POLISHED {
            lobes.mirror += finish.x * schlick(lobes.albedo, cosine);
        } else {
            // Light that meets a second facet is put back, tinted once more (Turquin 2019).
            let energy = ggx_energy(cosine, max(square(finish.y), 0.004));
            lobes.gain = 1.0 + lobes.head_on * (1.0 / energy - 1.0);
            lobes.gloss = mean_schlick(lobes.head_on, cosine, finish.y) * energy * lobes.gain;
            lobes.matte *= 1.0 - lobes.gloss;
        }
    }
    return lobes;
}

// A point of the fractal that is seen along `direction`.
fn fractal_at(s: Surface, n: vec3f, direction: vec3f, in_water: bool, bounces: bool) -> Receiver {
    let width = hit_threshold(s.travelled);
    // A ray that hits only within the solid may have gone a step too far.
    let position = s.position + width * (select(1.5, 0.3, IS_ADDITIVE & !TRACED) * s.normal - select(0.0, 2.0, WITHIN_ONLY) * direction);
    return Receiver(position, n, -direction, lobes_at(s, saturate(-dot(n, direction)), bounces), FRACTAL, in_water, s.travelled);
}

// How much of a light the matte lobe takes. To a path it is always the cosine.
fn matte_share(cosine: f32) -> f32 {
    if IS_BANDED & !TRACED {
        return dot(step(vec3f(0.0, 0.4, 0.8), vec3f(cosine)), vec3f(0.35, 0.3, 0.25));
    }
    if IS_ADDITIVE & !TRACED {
        return mix(1.0, saturate(cosine), scene.material.shading);
    }
    return saturate(cosine);
}

// The light that a lamp of strength 1 toward `l` sends toward the view. `spread` is the sine of its angular radius. Unless it
// `needs_stand_in`, this leaves out the highlights that only stand for a mirrored ray.
fn reflected(r: Receiver, l: vec3f, spread: f32, needs_stand_in: bool) -> vec3f {
    let cosine = dot(r.normal, l);
    let h = normalize(r.view + l + 1e-6 * r.normal);
    var sum = r.lobes.matte * matte_share(cosine);
    if HIGHLIGHT != HIGHLIGHT_NONE {
        let aligned = max(select(dot(r.normal, h), dot(reflect(-l, r.normal), r.view), HIGHLIGHT == HIGHLIGHT_PHONG), 1e-6);
        let highlight = scene.material.highlight * pow(aligned, scene.material.shininess);
        if IS_ADDITIVE {
            let sheen = r.lobes.albedo * scene.material.sheen * pow(aligned, scene.material.sheen_shininess);
            sum = max(sum + (highlight + sheen) * (r.lobes.uncoated * f32(needs_stand_in)), vec3f(0.0));
        } else {
            sum = sum * (1.0 - scene.material.specular) + highlight * saturate(cosine);
        }
    }
    if HAS_MICROFACETS {
        // A ball's highlight is as a point's on a rougher surface.
        let highlight = ggx_highlight(r.normal, r.view, l, clamp(square(r.lobes.roughness) + 0.3 * spread, 0.004, 1.0));
        let bounded = select(min(highlight, 60.0), highlight, TRACED & IS_GLOSSY);
        sum += schlick(r.lobes.head_on, dot(r.view, h)) * r.lobes.gain * (bounded * f32(IS_GLOSSY | needs_stand_in));
    }
    return sum;
}

// The sky's light that is sent toward the view. What a mirror or glass passes on is followed by rays instead.
fn reflected_sky(r: Receiver) -> vec3f {
    let matte = r.lobes.matte * scene.lights.ambient * select(sky_light(r.normal), ambient.harmonics[0].rgb, IS_BANDED);
    if !IS_GLOSSY {
        return matte;
    }
    let mirrored = reflect(-r.view, r.normal);
    let roughness = r.lobes.roughness;
    return matte + r.lobes.gloss * mix(surroundings(mirrored, roughness), sky_light(mirrored), smoothstep(0.15, 0.8, roughness));
}
