//! The macros that declare parameters. A doc comment on a field is its help text.

/// Declares a struct of parameters as `name: Type = default, spec;` lines.
/// `checked by f` after the braces names a rule over several fields.
macro_rules! record {
    (
        $(#[$attr:meta])*
        struct $name:ident {
            $( $(#[doc = $help:literal])+ $field:ident: $ty:ty = $default:expr $(, $spec:expr)?; )*
        }
        $(checked by $rule:expr)?
    ) => {
        $(#[$attr])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name {
            $( $(#[doc = $help])+ pub $field: $ty, )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $crate::param::Param for $name {
            fn slot(&mut self) -> $crate::param::Slot<'_> {
                $crate::param::Slot::Record(vec![$(
                    $crate::param::Field {
                        name: stringify!($field),
                        help: concat!($($help),+).trim_ascii(),
                        spec: [$($spec,)? $crate::param::Spec::ANY][0],
                        value: &mut self.$field,
                    },
                )*])
            }

            $(fn check(&self) -> Result<(), $crate::param::Fault> {
                let rule: fn(&Self) -> Result<(), $crate::param::Fault> = $rule;
                rule(self)
            })?
        }
    };
}

/// Declares an enum whose alternatives are bare or hold one parameter.
macro_rules! choice {
    (
        $(#[$attr:meta])*
        enum $name:ident {
            $( $(#[doc = $help:literal])+ $variant:ident $(($payload:ty))?, )*
        }
    ) => {
        $(#[$attr])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum $name {
            $( $(#[doc = $help])+ $variant $(($payload))?, )*
        }

        impl $name {
            /// Every alternative, with its defaults.
            pub fn all() -> Vec<Self> {
                vec![$( Self::$variant $((<$payload>::default()))?, )*]
            }
        }

        impl $crate::param::Param for $name {
            fn slot(&mut self) -> $crate::param::Slot<'_> {
                $crate::param::Slot::Choice(self)
            }
        }

        impl $crate::param::Choice for $name {
            fn variants(&self) -> &'static [$crate::param::Variant] {
                const VARIANTS: &[$crate::param::Variant] = &[$(
                    $crate::param::Variant {
                        name: stringify!($variant),
                        help: concat!($($help),+).trim_ascii(),
                    },
                )*];
                VARIANTS
            }

            fn index(&self) -> usize {
                let is = [$(matches!(self, Self::$variant { .. })),*];
                is.iter().take_while(|is| !**is).count()
            }

            fn select(&mut self, index: usize) {
                *self = Self::all().swap_remove(index);
            }

            fn payload(&mut self) -> Option<&mut dyn $crate::param::Param> {
                $($(
                    if let Self::$variant(payload) = self {
                        return Some::<&mut $payload>(payload).map(|payload| payload as _);
                    }
                )?)*
                None
            }
        }
    };
}

pub(crate) use {choice, record};
