//! Enums whose variants have names in attributes and on the command line.

/// Gives an enum `ALL`, `name` and `named`, from one list of its variants and their names.
macro_rules! named {
    ($kind:ident { $($variant:ident $name:literal),* $(,)? }) => {
        impl $kind {
            /// Every variant, in the order of the manual.
            pub const ALL: &[$kind] = &[$($kind::$variant),*];

            /// The variant's name in attributes and on the command line.
            pub fn name(self) -> &'static str {
                match self { $($kind::$variant => $name,)* }
            }

            /// The variant with this [name](Self::name).
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.name() == name)
            }
        }
    };
}
pub(crate) use named;
