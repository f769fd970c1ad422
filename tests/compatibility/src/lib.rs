//! A user's crate as it stood at the first release. Add to it; change nothing that is here.

// The output of `keller generate src/stored.keller` in format 1. It is never generated again.
#[rustfmt::skip]
pub mod format_1;

keller_runtime::include_grammar!(pub mod language);
keller_runtime::include_grammar!(pub mod stored_again = "stored");

pub fn raw(rest: &str) -> Option<usize> {
    Some(rest[2..].find('`')? + 3)
}

pub enum Sign {
    Plus,
    Number(i64),
}

pub mod external {
    keller_macros::grammar! {
        #![generate(parse)]
        use super::Sign;
        extern tokens Sign { Plus; NUMBER: i64 = Sign::Number(n); }
        pub Sum: i64 = terms:NUMBER ++ Plus => { terms.iter().sum() };
    }
}

pub mod splits {
    keller_macros::grammar! {
        #![scannerless]
        #![engine(cyk)]
        #![generate(parse, parse_forest)]
        pub Parts: usize = a:Parts b:Parts => { a + b } | r"a+" => { 1 };
    }
}

pub mod frames {
    keller_macros::grammar! {
        #![bytes]
        #![keep_bom]
        #![engine(dfa)]
        #![shape(tables)]
        pub Frame = b"\x7E" r"[^\x7E]"{2,4} b"\x7E";
    }
}

pub mod dangling {
    keller_macros::grammar! {
        #![conflicts(yacc)]
        #![contextual]
        #![limit(parse_depth = 50)]
        #![generate(parse_tree)]
        pub S = "i" S | "i" S "e" S | "x";
    }
}

pub mod even {
    keller_macros::grammar! {
        #![generate(recognize)]
        automaton { start p; final p; p "a" -> q; q "a" -> r; r () -> p; }
    }
}

pub mod balanced {
    keller_macros::grammar! {
        #![generate(recognize)]
        pushdown { start p; bottom Z; accept empty; p "a" Z -> p A; p "a" A -> p A A; p "b" A -> q; q "b" A -> q; }
    }
}
