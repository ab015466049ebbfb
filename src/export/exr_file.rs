//! Light and geometry as one part of 32-bit OpenEXR. `docs/commands.md` lists the channels.

use exr::prelude::{
    AnyChannel, AnyChannels, AttributeValue, Encoding, FlatSamples, Image, Layer, LayerAttributes, Text, WritableImage,
};

use super::still::Layers;

fn channel<T>(name: &str, pixels: &[T], value: impl Fn(&T) -> f32) -> AnyChannel<FlatSamples> {
    AnyChannel::new(name, FlatSamples::F32(pixels.iter().map(value).collect()))
}

pub(crate) fn encode(layers: &Layers) -> anyhow::Result<Vec<u8>> {
    let Layers { size, unit, light, hits, normals, crossings } = layers;
    let mut channels = vec![
        channel("R", light, |light| light[0]),
        channel("G", light, |light| light[1]),
        channel("B", light, |light| light[2]),
        channel("Z", hits, |hit| hit.distance),
        channel("N.X", normals, |normal| normal.x),
        channel("N.Y", normals, |normal| normal.y),
        channel("N.Z", normals, |normal| normal.z),
        channel("iterations", hits, |hit| hit.iterations as f32),
        channel("steps", hits, |hit| hit.steps as f32),
    ];
    if !crossings.is_empty() {
        channels.extend([
            channel("water.Z", crossings, |crossing| crossing.distance),
            channel("water.F", crossings, |crossing| crossing.reflectance),
            channel("water.path", crossings, |crossing| crossing.path),
        ]);
    }
    let layer = Layer::new(
        (size[0] as usize, size[1] as usize),
        LayerAttributes::default(),
        Encoding::SMALL_LOSSLESS,
        AnyChannels::sort(channels.into()),
    );
    let mut image = Image::from_layer(layer);
    let unit = if *unit == 1.0 { "1".to_owned() } else { format!("{unit:e}") };
    image.attributes.other.insert(Text::from("unit"), AttributeValue::Text(Text::from(unit.as_str())));
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write().to_buffered(&mut bytes)?;
    Ok(bytes.into_inner())
}
