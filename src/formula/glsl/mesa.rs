//! An oracle: Mesa's own GLSL compiler, drawing one pixel for each point with no window.

use std::sync::{Mutex, PoisonError};

use glow::HasContext;
use khronos_egl as egl;

const SURFACELESS_PLATFORM: egl::Enum = 0x31DD;
const COVER: &str = "#version 130
    void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); }";

/// The red that a fragment shader gives with its `uniform vec3 probe` at each point, or what the compiler said.
pub(super) fn draw(shader: &str, uniforms: &[(String, Vec<f64>)], points: &[[f64; 3]]) -> Result<Vec<f64>, String> {
    // Loaded once and kept: Mesa's threads must outlive their library.
    static LIBRARY: Mutex<Option<egl::DynamicInstance<egl::EGL1_5>>> = Mutex::new(None);
    let mut library = LIBRARY.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: this is the system's EGL, and the display needs no native handle.
    let (egl, display) = unsafe {
        let load = || egl::DynamicInstance::<egl::EGL1_5>::load_required().expect("the tests need Mesa's libEGL");
        let egl = library.get_or_insert_with(load);
        let display = egl.get_platform_display(SURFACELESS_PLATFORM, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE]);
        (egl, display.expect("the tests need Mesa's surfaceless platform"))
    };
    egl.initialize(display).unwrap();
    egl.bind_api(egl::OPENGL_API).unwrap();
    let wanted = [egl::SURFACE_TYPE, egl::PBUFFER_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::NONE];
    let config = egl.choose_first_config(display, &wanted).unwrap().expect("the tests need desktop OpenGL");
    let context = egl.create_context(display, config, None, &[egl::NONE]).unwrap();
    egl.make_current(display, None, None, Some(context)).unwrap();
    // SAFETY: the context is current on this thread until after the last call.
    let drawn = unsafe {
        let gl = glow::Context::from_loader_function(|name| {
            egl.get_proc_address(name).map_or(std::ptr::null(), |found| found as _)
        });
        draw_with(&gl, shader, uniforms, points)
    };
    egl.make_current(display, None, None, None).unwrap();
    egl.destroy_context(display, context).unwrap();
    drawn
}

unsafe fn draw_with(
    gl: &glow::Context,
    shader: &str,
    uniforms: &[(String, Vec<f64>)],
    points: &[[f64; 3]],
) -> Result<Vec<f64>, String> {
    // SAFETY: the caller keeps the context current, and the one buffer that is written holds a whole pixel.
    unsafe {
        let program = gl.create_program()?;
        for (stage, source) in [(glow::VERTEX_SHADER, COVER), (glow::FRAGMENT_SHADER, shader)] {
            let shader = gl.create_shader(stage)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader));
            }
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        if !gl.get_program_link_status(program) {
            return Err(gl.get_program_info_log(program));
        }
        gl.use_program(Some(program));
        let target = gl.create_renderbuffer()?;
        gl.bind_renderbuffer(glow::RENDERBUFFER, Some(target));
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA32F, 1, 1);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.create_framebuffer()?));
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, Some(target));
        gl.viewport(0, 0, 1, 1);
        let active = (0..gl.get_active_uniforms(program)).filter_map(|index| gl.get_active_uniform(program, index));
        let active: Vec<_> = active.collect();
        let set = |name: &str, value: &[f64]| {
            let at = gl.get_uniform_location(program, name);
            let is_whole = active.iter().any(|one| one.name == name && matches!(one.utype, glow::INT | glow::BOOL));
            match value.iter().map(|part| *part as f32).collect::<Vec<_>>()[..] {
                [x] if is_whole => gl.uniform_1_i32(at.as_ref(), x as i32),
                [x] => gl.uniform_1_f32(at.as_ref(), x),
                [x, y] => gl.uniform_2_f32(at.as_ref(), x, y),
                [x, y, z] => gl.uniform_3_f32(at.as_ref(), x, y, z),
                [x, y, z, w] => gl.uniform_4_f32(at.as_ref(), x, y, z, w),
                _ => {}
            }
        };
        uniforms.iter().for_each(|(name, value)| set(name, value));
        let red = |point: &[f64; 3]| {
            set("probe", point);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            let mut pixel = [0; 16];
            gl.read_pixels(0, 0, 1, 1, glow::RGBA, glow::FLOAT, glow::PixelPackData::Slice(Some(&mut pixel)));
            f64::from(f32::from_ne_bytes([pixel[0], pixel[1], pixel[2], pixel[3]]))
        };
        Ok(points.iter().map(red).collect())
    }
}
