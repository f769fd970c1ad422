mod names {
    keller_macros::grammar! {
        /// A doc comment does not move the columns.
        pub Value = Aray | 'x' | r"a*?"
        Array = "[" Value* "]";
        Array = "(" ")";
    }
}

mod action_syntax {
    keller_macros::grammar! {
        pub One: i64 = "1" => { let x = 1 x };
    }
}

mod conflict {
    keller_macros::grammar! {
        #![engine(dpda)]
        pub Sum = Sum "+" Sum | "1";
    }
}

mod included {
    keller_macros::grammar! {
        include "grammars/faulty.keller";
    }
}

mod missing_file {
    keller_macros::grammar!("missing.keller");
}

mod empty {
    keller_macros::grammar! {}
}

fn main() {}
