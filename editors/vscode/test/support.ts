import path from "node:path";

// npm runs the tests in the extension's folder.
export const checkout = path.resolve("../..");
export const keller = path.resolve(checkout, process.env.CARGO_TARGET_DIR ?? "target", "debug/keller");
export const example = (name: string): string => path.join(checkout, `examples/${name}/src/${name}.keller`);
