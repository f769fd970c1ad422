mod sum {
    keller_macros::grammar! {
        token NUM = r"[0-9]+";
        pub Sum: i64 = a:Sum "+" n:NUM => { let b: i64 = n; a + b } | Number | "!" Flag;
        Flag: bool = "y" => { true };
        Number: i64 = n:NUM => { n };
    }
}

fn main() {}
