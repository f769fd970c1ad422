//! Enums whose variants have names in attributes and on the command line.

/// Gives an enum the words by which attributes and the command line name its variants.
macro_rules! named {
    ($kind:ident { $($variant:ident $name:literal),* $(,)? }) => {
        impl $kind {
            /// Every variant, in the order of the manual.
            pub const ALL: &[$kind] = &[$($kind::$variant),*];

            /// Its name in attributes.
            pub fn name(self) -> &'static str {
                match self { $($kind::$variant => $name,)* }
            }

            /// The variant of this [name](Self::name).
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.name() == name)
            }
        }
    };
}
pub(crate) use named;
