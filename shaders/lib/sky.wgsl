// The light that arrives from each direction.

#import lib/clouds, lib/common, lib/noise, lib/sampler

// After the harmonics comes the mean of the sky that the camera faces.
const SKY_AHEAD = HARMONICS;

var sky_cube: texture_cube<f32>;
// The physical sky under a sun of strength one. `src/render/texture/sky_view.rs` works it out.
var sky_view: texture_2d<f32>;

// Cloud cover and its sunlit share along `direction`.
fn clouds(direction: vec3f) -> vec2f {
    let height = max(direction.z, 0.0);
    let uv = direction.xy / (height + 0.14) * scene.sky.cloud_scale + scene.sky.cloud_shift * vec2f(1.0, 0.37);
    let broad = textureSampleLevel(noise, tiled, uv, 0.0).x;
    let fine = textureSampleLevel(noise, tiled, turn(uv, vec2f(3.1, 2.3)) + 0.012 * broad, 0.0).x;
    let sunward = textureSampleLevel(noise, tiled, uv + 0.012 * scene.lights.key_direction.xy, 1.0).x;
    let thickness = broad + 0.27 * fine + scene.sky.cloud_bias;
    let cover = smoothstep(0.0, 1.1, thickness) * smoothstep(0.0, 0.12, height);
    return vec2f(cover, saturate(0.75 + 0.8 * (broad - sunward) - 0.3 * thickness));
}

fn atmosphere(direction: vec3f, blur: f32) -> vec3f {
    let height = abs(direction.z);
    let facing = dot(direction, scene.lights.key_direction);
    let sunward = square(0.5 + 0.5 * facing);
    let low = 1.0 / square(1.0 + scene.sky.horizon_falloff * height);
    let horizon = mix(scene.sky.horizon, scene.sky.sunset, sunward * mix(0.35, 1.0, low));
    var colour = mix(select(scene.sky.zenith, scene.sky.ground, direction.z < 0.0), horizon, low);
    // Forward scattering by haze: a wide lobe and a tight one.
    let away = 1.0 - facing;
    let halo = scene.sky.halo * (0.006 / (away + 0.03) + 0.0008 / (away + 0.0008));
    colour += halo * saturate(1.0 + 4.0 * direction.z);
    if HAS_CLOUDS {
        let cloud = clouds(direction);
        let shade = 0.45 * scene.sky.horizon + 0.35 * scene.sky.zenith + 0.1 * sunward * scene.sky.sunset;
        let lit = shade + cloud.y * (scene.sky.cloud_light * (0.55 + 0.6 * sunward) + 1.5 * halo);
        colour = mix(colour, lit, cloud.x * (1.0 - blur));
    }
    return colour;
}

fn clear_sky(direction: vec3f) -> vec3f {
    let level = direction.xy * inverseSqrt(max(dot(direction.xy, direction.xy), 1e-12));
    // Texels crowd toward the sun's bearing, and toward the horizon.
    let place = vec2f(0.5 * distance(level, scene.sky.turn), 0.5 + 0.5 * sign(direction.z) * sqrt(abs(direction.z)));
    let size = vec2f(textureDimensions(sky_view));
    return scene.sky.halo * textureSampleLevel(sky_view, tiled, (0.5 + saturate(place) * (size - 1.0)) / size, 0.0).rgb;
}

// The sky without the sun's disc. `blur` runs from sharp at 0 to featureless at 1.
fn sky(direction: vec3f, blur: f32) -> vec3f {
    if SKY == SKY_UNIFORM {
        return scene.sky.zenith;
    }
    if SKY == SKY_GRADIENT {
        let far = select(scene.sky.zenith, scene.sky.ground, direction.z < 0.0);
        let low = 1.0 - min(abs(direction.z), 1.0);
        return mix(far, scene.sky.horizon, select(square(square(low)), low, EVEN_SKY));
    }
    if SKY == SKY_ATMOSPHERE {
        return atmosphere(direction, blur);
    }
    if SKY == SKY_PHYSICAL {
        let clear = clear_sky(direction);
        if HAS_CLOUDS {
            let cloud = cumulus(direction, blur);
            return clear * (1.0 - cloud.a) + cloud.rgb;
        }
        return clear;
    }
    // Cube textures have Y up and are mirrored as seen from within; swapping two axes mends both.
    let turned = turn(direction.xy, scene.sky.turn);
    let level = blur * f32(textureNumLevels(sky_cube) - 1u);
    return scene.sky.zenith * textureSampleLevel(sky_cube, tiled, vec3f(turned.x, direction.z, turned.y), level).rgb;
}

// With no clouds, and with no detail of an image.
fn cloudless_sky(direction: vec3f) -> vec3f {
    if SKY == SKY_PHYSICAL {
        return clear_sky(direction);
    }
    return sky(direction, select(0.5, 1.0, SKY == SKY_ATMOSPHERE));
}

// The direction, or else the horizon if a sea hides the sky there.
fn over_the_sea(direction: vec3f) -> vec3f {
    return select(direction, normalize(vec3f(direction.xy, max(direction.z, 1e-4))), scene.sky.sea_colour.w > 0.0);
}

fn sun_disc(direction: vec3f) -> vec3f {
    if HAS_SUN_SPOT {
        let out = min((1.0 - dot(direction, scene.lights.key_direction)) * scene.sky.sun_spot.w, 1e3);
        return scene.sky.sun_spot.rgb / (1.0 + square(out * out * out));
    }
    if (SKY != SKY_ATMOSPHERE) & (SKY != SKY_PHYSICAL) {
        return vec3f(0.0);
    }
    var seen = 1.0 - smoothstep(0.010, 0.013, distance(direction, scene.lights.key_direction));
    if SKY == SKY_PHYSICAL {
        seen *= 4.0 * f32(direction.z > 0.0);
        if HAS_CLOUDS {
            seen *= square(square(1.0 - cumulus(select(-UP, direction, seen > 0.0), 0.0).a));
        }
    } else if HAS_CLOUDS {
        seen *= square(1.0 - clouds(direction).x);
    }
    return 12.0 * scene.lights.key_colour * seen;
}

// The sky as the fractal sees it: where there is a sea, calm water lies below the horizon.
fn surroundings(direction: vec3f, blur: f32) -> vec3f {
    let down = (direction.z < 0.0) & (scene.sky.sea_colour.w > 0.0);
    let above = sky(vec3f(direction.xy, select(direction.z, -direction.z, down)), blur);
    return select(above, mix(scene.sky.sea_colour.rgb, above, 0.04 + 0.96 * fifth(1.0 + direction.z)), down);
}

// The first nine spherical harmonics, without their constants.
fn harmonic(index: i32, n: vec3f) -> f32 {
    var basis = array(1.0, n.x, n.y, n.z, n.x * n.y, n.y * n.z, n.x * n.z, 3.0 * n.z * n.z - 1.0, n.x * n.x - n.y * n.y);
    return basis[index];
}

// The light that a white matte surface facing `n` returns (Ramamoorthi and Hanrahan 2001).
fn sky_light(n: vec3f) -> vec3f {
    var sum = vec3f(0.0);
#repeat HARMONICS
    sum += ambient.harmonics[INDEX].rgb * harmonic(INDEX, n);
    return max(sum, vec3f(0.0));
}
