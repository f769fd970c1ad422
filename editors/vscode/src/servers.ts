// Which servers the settings ask for. This file does not import `vscode`, so it can be tested without it.

export interface Settings {
  path: string;
  arguments: string[];
  /** The grammar for each pattern of files. */
  languages: Record<string, string>;
}

export interface Server {
  name: string;
  command: string;
  args: string[];
  documents: { language: string } | { pattern: string };
}

/** The server for `.keller` files, and one for each of the user's languages. */
export function servers(settings: Settings): Server[] {
  const server = (name: string, documents: Server["documents"], ...args: string[]): Server => ({
    name,
    command: settings.path,
    args: ["lsp", ...args, ...settings.arguments],
    documents,
  });
  return [
    server("Keller", { language: "keller" }),
    ...Object.entries(settings.languages).map(([pattern, grammar]) =>
      server(`Keller (${pattern})`, { pattern }, `--grammar=${grammar}`),
    ),
  ];
}
