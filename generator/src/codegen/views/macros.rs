//! The macros and helper types at the top of a generated `nodes` module.
//!
//! They are text and not `quote!`, since no formatter lays out the body of a macro.

use crate::front::grammar::Alphabet;

/// How the views of one grammar spell the types that depend on it.
pub(super) struct TypePaths {
    /// The type of the input: `str` or `[u8]`.
    text: &'static str,
    /// The input's type as a trailing generic argument with its comma, or nothing for `str`.
    pub argument: &'static str,
    /// `Option`, in full if a view shadows it.
    pub option: &'static str,
    /// The type of a plain node.
    pub node: &'static str,
}

impl TypePaths {
    pub fn new(alphabet: Alphabet, is_option_shadowed: bool) -> Self {
        let option = if is_option_shadowed { "::core::option::Option" } else { "Option" };
        match alphabet {
            Alphabet::Chars => Self { text: "str", argument: "", option, node: "tree::Node<'t>" },
            Alphabet::Bytes => {
                Self { text: "[u8]", argument: ", [u8]", option, node: "tree::Node<'t, [u8]>" }
            }
        }
    }

    /// The text of each definition that the views need, in order.
    pub fn definitions(&self, is_terse: bool) -> impl Iterator<Item = String> {
        [COMMON].into_iter().chain(is_terse.then_some(TERSE)).map(|template| {
            template
                .trim_start()
                .replace("%TEXT%", self.text)
                .replace("%ARGUMENT%", self.argument)
                .replace("%OPTION%", self.option)
                .replace("%NODE%", self.node)
        })
    }
}

/// The items that all structs have in common, and those of all enums.
const COMMON: &str = r"
macro_rules! struct_view {
    ($view:ty, $shape:expr $(, const $generic:ident)?) => {
        impl<'t, $(const $generic: u32)?> $view {
            /// The view of `node`, if it is of this kind.
            #[inline]
            pub fn cast(node: %NODE%) -> %OPTION%<Self> {
                tree::View::cast(node)
            }
            /// The node that it views.
            #[inline]
            pub fn node(self) -> %NODE% {
                tree::View::node(self)
            }
        }
        impl<'t, $(const $generic: u32)?> tree::View<'t%ARGUMENT%> for $view {
            #[inline]
            fn cast(node: %NODE%) -> %OPTION%<Self> {
                node.with_shape($shape).map(|node| Self { node })
            }
            #[inline]
            fn node(self) -> %NODE% {
                self.node
            }
        }
        impl<'t, $(const $generic: u32)?> ::core::ops::Deref for $view {
            type Target = %NODE%;
            #[inline]
            fn deref(&self) -> &%NODE% {
                &self.node
            }
        }
        impl<'t, $(const $generic: u32)?> ::core::fmt::Debug for $view {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.node, f)
            }
        }
    };
}

macro_rules! enum_view {
    ($name:ident) => {
        impl<'t> $name<'t> {
            /// The view of `node`, if it is of this kind.
            #[inline]
            pub fn cast(node: %NODE%) -> %OPTION%<Self> {
                tree::View::cast(node)
            }
            /// The node that it views.
            #[inline]
            pub fn node(self) -> %NODE% {
                tree::View::node(self)
            }
            /// The bytes that it covers.
            #[inline]
            pub fn span(self) -> ::core::ops::Range<usize> {
                self.node().span()
            }
            /// The input at its span.
            #[inline]
            pub fn text(self) -> &'t %TEXT% {
                self.node().text()
            }
        }
    };
}
";

/// What the calls of the terse form expand to. The helper types are in lower case, so that no view's name
/// can clash with them.
const TERSE: &str = r#"
#[allow(non_camel_case_types)]
type plain<'t> = %NODE%;

/// The view of a node of one shape. Each rule names its own.
#[allow(non_camel_case_types)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct shaped<'t, const __SHAPE: u32> {
    node: %NODE%,
}

struct_view!(shaped<'t, __SHAPE>, __SHAPE, const __SHAPE);

// The type of an accessor, from the method that finishes it.
macro_rules! returned {
    (one $ty:ty) => { $ty };
    (next $ty:ty) => { %OPTION%<$ty> };
    (into_iter $ty:ty) => { tree::Views<'t, $ty%ARGUMENT%> };
}

// A struct: its name, its shape, its accessors by label, and its accessors by token.
macro_rules! view {
    (
        $(#[$doc:meta])*
        $name:ident $shape:literal
        [$($child:ident: $take:ident $ty:ident $label:literal),*]
        [$($leaf:ident: $take_leaf:ident $kind:ident),*]
    ) => {
        $(#[$doc])*
        pub type $name<'t> = shaped<'t, $shape>;
        impl<'t> $name<'t> {
            $(
                /// What it has of this label or rule.
                #[inline]
                pub fn $child(self) -> returned!($take $ty<'t>) {
                    self.node.views($label).$take()
                }
            )*
            $(
                /// What it has of this token.
                #[inline]
                pub fn $leaf(self) -> returned!($take_leaf %NODE%) {
                    self.node.tokens_of(token::$kind).$take_leaf()
                }
            )*
        }
    };
}

// An enum: its name, its variants with the method that leads back to the node, and its cast.
macro_rules! choice {
    (
        $(#[$doc:meta])*
        $name:ident [$($variant:ident: $ty:ident $up:ident),*] $node:ident $cast:block
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name<'t> {
            $(
                /// The form of this name.
                $variant($ty<'t>),
            )*
        }
        enum_view!($name);
        impl<'t> tree::View<'t%ARGUMENT%> for $name<'t> {
            #[inline]
            fn cast($node: %NODE%) -> %OPTION%<Self> $cast
            #[inline]
            fn node(self) -> %NODE% {
                match self {
                    $(Self::$variant(view) => tree::View::node(view).$up(),)*
                }
            }
        }
    };
}

// A constant for each name and number.
macro_rules! kinds {
    ($make:ident: $($name:ident $number:literal),*) => {
        $(
            /// The kind of this name.
            pub const $name: Kind = Kind::$make($number);
        )*
    };
}
"#;
