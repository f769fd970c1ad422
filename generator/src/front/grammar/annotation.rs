//! What the editor attributes say: `highlight`, `outline`, `scope`, `define` and `use`.
//!
//! Only the language server reads these annotations, so they change no automaton and no generated code.
//! They name nodes as a tree does, by rule, `-> Name` and label, and thus fit the trees of every engine.

use super::Name;
use crate::base::named::named;
use crate::theory::cfg::TerminalId;

/// The editor attributes of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// Each token that has `#[highlight(class)]`.
    pub tokens: Vec<(TerminalId, HighlightClass)>,
    /// The attributes of rules and alternatives. Those of an alternative come before those of its rule.
    pub nodes: Vec<NodeAnnotation>,
}

/// One attribute of a rule or of an alternative.
#[derive(Clone, Debug)]
pub struct NodeAnnotation {
    /// The name of the rule or template.
    pub rule: String,
    /// The nodes of that rule to which the attribute applies.
    pub alternatives: AnnotatedAlternatives,
    /// What the attribute says.
    pub annotation: Annotation,
}

/// Which of a rule's nodes an attribute applies to.
#[derive(Clone, Debug)]
pub enum AnnotatedAlternatives {
    /// All of them, since the attribute stands on the rule.
    All,
    /// Those of the alternatives with this `-> Name`, or with `None` those of the one unnamed alternative.
    Named(Option<String>),
}

/// The labels that lead from a node to some of its descendants, as in `names.name`. It is never empty.
pub type LabelPath = Vec<Name>;

/// The meaning of an editor attribute.
#[derive(Clone, Debug)]
pub enum Annotation {
    /// `#[highlight(class, path = class)]`. A class with no path is for the node's own tokens.
    Highlight(Vec<(Option<LabelPath>, HighlightClass)>),
    /// `#[outline(path = kind)]`: the node is an entry of the outline, titled by the child at the path.
    Outline(Vec<(LabelPath, OutlineKind)>),
    /// `#[scope(labels, hides = namespace)]`.
    Scope {
        /// The scope runs from the first to the last child with one of these labels. With no labels, it is
        /// the whole node.
        labels: Vec<Name>,
        /// The namespaces whose outer definitions are not visible in the scope.
        hides: Vec<Name>,
    },
    /// `#[define(path as "name", visibility, namespace = name)]`.
    Define {
        /// The names that are defined.
        path: LabelPath,
        /// The name that is defined in place of the token's text, such as the `self` of a method.
        implied_name: Option<String>,
        /// Where uses find the definition.
        visibility: Visibility,
        /// With `None`, the ordinary namespace.
        namespace: Option<Name>,
    },
    /// `#[use(path, namespace = name)]`.
    Use {
        /// The names that refer to definitions.
        path: LabelPath,
        /// With `None`, the ordinary namespace.
        namespace: Option<Name>,
    },
}

/// The stretch of text in which a definition is visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// From the name to the end of the scope around the node. This is the default.
    Onward,
    /// From the end of the node to the end of the scope around it.
    After,
    /// The whole scope around the node.
    Hoisted,
    /// The whole scope that the node itself opens.
    Inside,
    /// The whole file, unless another definition is visible. The name is then a use of that definition.
    Global,
}

named!(Visibility { Onward "onward", After "after", Hoisted "hoisted", Inside "inside", Global "global" });

/// Declares an enum whose variants are words of an attribute.
macro_rules! words {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind { $(#[doc = concat!("`", $word, "`.")] $variant),* }
        named!($kind { $($variant $word),* });
    };
}

words! {
    /// How a token is coloured: one of the protocol's semantic token types, or not at all.
    HighlightClass {
        Namespace "namespace", Type "type", Class "class", Enum "enum", Interface "interface",
        Struct "struct", TypeParameter "type_parameter", Parameter "parameter", Variable "variable",
        Property "property", EnumMember "enum_member", Event "event", Function "function", Method "method",
        Macro "macro", Keyword "keyword", Modifier "modifier", Comment "comment", String "string",
        Number "number", Regexp "regexp", Operator "operator", Decorator "decorator", Label "label",
        Plain "none",
    }
}

words! {
    /// What an entry of the outline is: one of the protocol's symbol kinds.
    OutlineKind {
        File "file", Module "module", Namespace "namespace", Package "package", Class "class",
        Method "method", Property "property", Field "field", Constructor "constructor", Enum "enum",
        Interface "interface", Function "function", Variable "variable", Constant "constant",
        String "string", Number "number", Boolean "boolean", Array "array", Object "object", Key "key",
        Null "null", EnumMember "enum_member", Struct "struct", Event "event", Operator "operator",
        TypeParameter "type_parameter",
    }
}
