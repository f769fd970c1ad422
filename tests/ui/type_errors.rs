mod sum {
    keller_macros::grammar! {
        token NUM = r"[0-9]+";
        pub Sum: i64 = a:Sum "+" n:NUM => { let b: i64 = n; a + b } | Number | "!" Flag;
        Flag: bool = "y" => { true };
        Number: i64 = n:NUM => { n };
    }
}

mod elided {
    keller_macros::grammar! {
        use std::borrow::Cow;
        pub Word: Option<Cow<str>> = w:r"[a-z]+" => { w } | Other;
        Other: Option<Missing> = "?" => { None };
    }
}

fn main() {}
