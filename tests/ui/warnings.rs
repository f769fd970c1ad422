#![deny(warnings)]

pub mod unused {
    keller_macros::grammar! {
        pub Greeting = "hello";
        Farewell = "goodbye";
        #[allow(unused_rule)]
        Question = "why";
    }
}

fn main() {}
