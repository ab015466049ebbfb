// The light that arrives from each direction.

#import lib/clouds, lib/common, lib/noise, lib/sampler
#uniforms look, ambient
#constants EVEN_SKY, HAS_CLOUDS, HAS_SUN_SPOT, SKY

var sky_cube: texture_cube<f32>;
// The physical sky under a sun of strength one. `src/render/texture/sky_view.rs` works it out.
var sky_view: texture_2d<f32>;

// Cloud cover and its sunlit share along `direction`.
fn clouds(direction: vec3f) -> vec2f {
    let height = max(direction.z, 0.0);
    let uv = direction.xy / (height + 0.14) * look.cloud_scale + look.cloud_shift * vec2f(1.0, 0.37);
    let broad = textureSampleLevel(noise, tiled, uv, 0.0).x;
    let fine = textureSampleLevel(noise, tiled, turn(uv, vec2f(3.1, 2.3)) + 0.012 * broad, 0.0).x;
    let sunward = textureSampleLevel(noise, tiled, uv + 0.012 * look.key_direction.xy, 1.0).x;
    let thickness = broad + 0.27 * fine + look.cloud_bias;
    let cover = smoothstep(0.0, 1.1, thickness) * smoothstep(0.0, 0.12, height);
    return vec2f(cover, saturate(0.75 + 0.8 * (broad - sunward) - 0.3 * thickness));
}

fn atmosphere(direction: vec3f, blur: f32) -> vec3f {
    let height = abs(direction.z);
    let facing = dot(direction, look.key_direction);
    let sunward = square(0.5 + 0.5 * facing);
    let low = 1.0 / square(1.0 + look.horizon_falloff * height);
    let horizon = mix(look.horizon, look.sunset, sunward * mix(0.35, 1.0, low));
    var colour = mix(select(look.zenith, look.ground, direction.z < 0.0), horizon, low);
    // Forward scattering by haze: a wide lobe and a tight one.
    let away = 1.0 - facing;
    let halo = look.halo * (0.006 / (away + 0.03) + 0.0008 / (away + 0.0008));
    colour += halo * saturate(1.0 + 4.0 * direction.z);
    if HAS_CLOUDS {
        let cloud = clouds(direction);
        let shade = 0.45 * look.horizon + 0.35 * look.zenith + 0.1 * sunward * look.sunset;
        let lit = shade + cloud.y * (look.cloud_light * (0.55 + 0.6 * sunward) + 1.5 * halo);
        colour = mix(colour, lit, cloud.x * (1.0 - blur));
    }
    return colour;
}

fn clear_sky(direction: vec3f) -> vec3f {
    let level = direction.xy * inverseSqrt(max(dot(direction.xy, direction.xy), 1e-12));
    // Texels crowd toward the sun's bearing, and toward the horizon.
    let place = vec2f(0.5 * distance(level, look.sky_turn), 0.5 + 0.5 * sign(direction.z) * sqrt(abs(direction.z)));
    let size = vec2f(textureDimensions(sky_view));
    return look.halo * textureSampleLevel(sky_view, tiled, (0.5 + saturate(place) * (size - 1.0)) / size, 0.0).rgb;
}

// The sky without the sun's disc. `blur` runs from sharp at 0 to featureless at 1.
fn sky(direction: vec3f, blur: f32) -> vec3f {
    if SKY == SKY_UNIFORM {
        return look.zenith;
    }
    if SKY == SKY_GRADIENT {
        let far = select(look.zenith, look.ground, direction.z < 0.0);
        let low = 1.0 - min(abs(direction.z), 1.0);
        return mix(far, look.horizon, select(square(square(low)), low, EVEN_SKY));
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
    let turned = turn(direction.xy, look.sky_turn);
    let level = blur * f32(textureNumLevels(sky_cube) - 1u);
    return look.zenith * textureSampleLevel(sky_cube, tiled, vec3f(turned.x, direction.z, turned.y), level).rgb;
}

fn sun_disc(direction: vec3f) -> vec3f {
    if HAS_SUN_SPOT {
        let out = min((1.0 - dot(direction, look.key_direction)) * look.sun_spot.w, 1e3);
        return look.sun_spot.rgb / (1.0 + square(out * out * out));
    }
    if (SKY != SKY_ATMOSPHERE) & (SKY != SKY_PHYSICAL) {
        return vec3f(0.0);
    }
    var seen = 1.0 - smoothstep(0.010, 0.013, distance(direction, look.key_direction));
    if SKY == SKY_PHYSICAL {
        seen *= 4.0 * f32(direction.z > 0.0);
        if HAS_CLOUDS {
            seen *= square(square(1.0 - cumulus(select(-UP, direction, seen > 0.0), 0.0).a));
        }
    } else if HAS_CLOUDS {
        seen *= square(1.0 - clouds(direction).x);
    }
    return 12.0 * look.key_colour * seen;
}

// The sky as the fractal sees it: where there is a sea, calm water lies below the horizon.
fn surroundings(direction: vec3f, blur: f32) -> vec3f {
    let down = (direction.z < 0.0) & (look.sea_colour.w > 0.0);
    let above = sky(vec3f(direction.xy, select(direction.z, -direction.z, down)), blur);
    return select(above, mix(look.sea_colour.rgb, above, 0.04 + 0.96 * fifth(1.0 + direction.z)), down);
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
