//! GLSL's built-in functions. Those that WGSL lacks or defines otherwise are spelt out here or in `builtins.glsl`.

use super::compiler::{Compiler, Outcome, Value};
use super::types::{BOOL, FLOAT, Kind, Type};

/// By the number of arguments, which are all made one scalar or vector type.
const ON_NUMBERS: [&str; 3] = [
    "radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log exp2 log2 sqrt inversesqrt \
     abs sign floor ceil trunc round roundEven fract length normalize isnan isinf floatBitsToInt floatBitsToUint \
     intBitsToFloat uintBitsToFloat",
    "atan pow mod min max step distance dot cross reflect lessThan lessThanEqual greaterThan greaterThanEqual equal \
     notEqual",
    "clamp mix smoothstep fma faceforward refract",
];
const OTHERS: &str = "any all not transpose determinant matrixCompMult outerProduct ldexp";

fn has(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

pub(super) fn exists(name: &str) -> bool {
    ON_NUMBERS.iter().chain([&OTHERS]).any(|list| has(list, name))
}

fn comparison(name: &str) -> Option<&'static str> {
    Some(match name {
        "lessThan" => "<",
        "lessThanEqual" => "<=",
        "greaterThan" => ">",
        "greaterThanEqual" => ">=",
        "equal" => "==",
        "notEqual" => "!=",
        _ => return None,
    })
}

impl Compiler<'_> {
    /// `None` if there is none of this name for these types.
    pub fn built_in(&mut self, name: &str, arguments: &[Value]) -> Outcome<Option<Value>> {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty.clone()).collect();
        Ok(Some(match (name, &types[..]) {
            ("any" | "all", [Type::Vector(Kind::Bool, 2..)]) => self.apply(BOOL, name, arguments),
            ("not", [ty @ Type::Vector(Kind::Bool, 2..)]) => self.apply(ty.clone(), "!", arguments),
            ("transpose", [Type::Matrix(columns, rows)]) => self.apply(Type::Matrix(*rows, *columns), name, arguments),
            ("determinant", [Type::Matrix(columns, rows)]) if columns == rows => self.apply(FLOAT, name, arguments),
            ("matrixCompMult", [_, _]) => return Ok(self.by_columns("*", &arguments[0], &arguments[1])),
            ("outerProduct", [Type::Vector(Kind::Float, rows @ 2..), Type::Vector(Kind::Float, columns @ 2..)]) => {
                let scaled = self.parts(&arguments[1]).into_iter().map(|by| self.binary("*", arguments[0].clone(), by));
                let (ty, scaled) = (Type::Matrix(*columns, *rows), scaled.collect::<Outcome<Vec<_>>>()?);
                self.apply(ty.clone(), &ty.wgsl(), &scaled)
            }
            ("ldexp", [ty @ Type::Vector(Kind::Float, m), Type::Vector(Kind::Int, n)]) if m == n => {
                let arguments = [self.opaque(arguments[0].clone()), arguments[1].clone()];
                self.apply(ty.clone(), name, &arguments)
            }
            ("mix", [ty @ Type::Vector(_, m), other, Type::Vector(Kind::Bool, n)]) if ty == other && m == n => {
                let which = self.opaque(arguments[2].clone());
                self.apply(ty.clone(), "select", &[arguments[0].clone(), arguments[1].clone(), which])
            }
            _ if ON_NUMBERS.get(types.len().wrapping_sub(1)).is_some_and(|list| has(list, name)) => {
                return self.on_numbers(name, arguments);
            }
            _ => return Ok(None),
        }))
    }

    fn on_numbers(&mut self, name: &str, given: &[Value]) -> Outcome<Option<Value>> {
        let shape = |value: &Value| if let Type::Vector(kind, length) = value.ty { Some((kind, length)) } else { None };
        let Some(shapes) = given.iter().map(shape).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let (widest, length) = shapes.iter().fold((Kind::Bool, 1), |(j, m), (k, n)| (j.max(*k), m.max(*n)));
        let kind = match name {
            "abs" | "sign" | "min" | "max" | "clamp" | "intBitsToFloat" | "uintBitsToFloat" => widest,
            _ if comparison(name).is_some() => widest,
            _ => widest.max(Kind::Float),
        };
        let takes_truths = matches!(name, "equal" | "notEqual");
        let fits = |(k, n): &(Kind, usize)| (*n == 1 || *n == length) && (*k != Kind::Bool || takes_truths);
        if !shapes.iter().all(fits) || (name == "cross" && length != 3) {
            return Ok(None);
        }
        let mut values = given.to_vec();
        if values.iter().all(|value| value.known.is_some()) {
            if let Some(known) = folded(name, &values) {
                return Ok(Some(Value::scalar(kind, super::numbers::cast(known, kind))));
            }
            values[0] = self.opaque(values[0].clone());
        }
        let values: Vec<Value> = values.into_iter().map(|value| self.reshape(value, kind, length)).collect();
        self.spelt_out(name, given, &values, kind).map(Some)
    }

    fn spelt_out(&mut self, name: &str, given: &[Value], values: &[Value], kind: Kind) -> Outcome<Value> {
        let [a, b, c] = [0, 1, 2].map(|index| values.get(index).map_or("", |value| &value.text));
        let (ty, length) = (values[0].ty.clone(), values[0].ty.scalars());
        let (scalar, of_kind) = (Type::Vector(kind, 1), |kind| Type::Vector(kind, length));
        let (same, bits) = (ty.wgsl(), of_kind(Kind::Uint).wgsl());
        if let Some(sign) = comparison(name) {
            return Ok(self.bind(of_kind(Kind::Bool), format!("({a}) {sign} ({b})")));
        }
        let code = match (name, given.get(1).and_then(|second| second.known)) {
            ("atan", _) if values.len() == 2 => format!("atan2({a}, {b})"),
            ("inversesqrt", _) => format!("inverseSqrt({a})"),
            ("roundEven", _) => format!("round({a})"),
            // WGSL's `%` rounds towards zero.
            ("mod", _) => {
                let ratio = self.binary("/", values[0].clone(), values[1].clone())?;
                format!("{a} - {b} * floor({})", ratio.text)
            }
            // A negative base is undefined, but drivers multiply small powers out, and scenes count on that.
            ("pow", Some(power @ (1.0 | 2.0 | 3.0 | 4.0))) => vec![a; power as usize].join(" * "),
            // Any other power of one is that of its size, with the sign kept if the power is odd.
            ("pow", Some(power)) if power.rem_euclid(2.0) != 1.0 => format!("pow(abs({a}), {b})"),
            ("pow", _) => {
                let size = self.bind(ty.clone(), format!("pow(abs({a}), {b})")).text;
                format!("select({size}, -{size}, ({a} < {same}(0f)) & (fract(0.5f * {b}) == {same}(0.5f)))")
            }
            // WGSL leaves open, or refuses, limits that are the wrong way round.
            ("clamp", low) if !low.zip(given[2].known).is_some_and(|(low, high)| low <= high) => {
                format!("min(max({a}, {b}), {c})")
            }
            ("smoothstep", _) => {
                let along = self.binary("-", values[2].clone(), values[0].clone())?;
                let width = self.binary("-", values[1].clone(), values[0].clone())?;
                let share = self.binary("/", along, width)?;
                let share = self.apply(ty.clone(), "saturate", &[share]).text;
                format!("{share} * {share} * (3f - 2f * {share})")
            }
            ("dot", _) if length == 1 => format!("{a} * {b}"),
            ("normalize", _) if length == 1 => format!("sign({a})"),
            ("reflect", _) if length == 1 => format!("{a} - 2f * {a} * {b} * {b}"),
            ("faceforward" | "refract", _) if length == 1 => return self.refuse(format!("`{name}` needs vectors")),
            ("faceforward", _) => format!("faceForward({a}, {b}, {c})"),
            ("refract", _) => format!("refract({a}, {b}, {c}.x)"),
            ("length" | "distance" | "dot", _) => return Ok(self.apply(scalar, name, values)),
            // By its bits, since a compiler may assume that no number is either.
            ("isnan" | "isinf", _) => {
                let sign = if name == "isnan" { ">" } else { "==" };
                let code = format!("(bitcast<{bits}>({a}) & {bits}(0x7fffffffu)) {sign} {bits}(0x7f800000u)");
                return Ok(self.bind(of_kind(Kind::Bool), code));
            }
            _ if name.contains("BitsTo") => {
                let to = match name {
                    "floatBitsToInt" => Kind::Int,
                    "floatBitsToUint" => Kind::Uint,
                    _ => Kind::Float,
                };
                return Ok(self.apply(of_kind(to), &format!("bitcast<{}>", of_kind(to).wgsl()), values));
            }
            ("sign", _) if kind == Kind::Uint => format!("min({a}, {same}(1u))"),
            _ => return Ok(self.apply(ty, name, values)),
        };
        Ok(self.bind(ty, code))
    }
}

/// The functions whose answers are exact, and that the size of an array may use.
fn folded(name: &str, values: &[Value]) -> Option<f64> {
    match (name, &values.iter().map(|value| value.known).collect::<Option<Vec<_>>>()?[..]) {
        ("abs", [x]) => Some(x.abs()),
        ("floor", [x]) => Some(x.floor()),
        ("ceil", [x]) => Some(x.ceil()),
        ("sqrt", [x]) if *x >= 0.0 => Some(x.sqrt()),
        ("min", [a, b]) => Some(a.min(*b)),
        ("max", [a, b]) => Some(a.max(*b)),
        _ => None,
    }
}
