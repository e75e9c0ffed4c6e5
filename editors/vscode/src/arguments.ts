/** What `tercet` is asked to do. This knows nothing of VS Code, so that tests can run it. */

export const LANGUAGES = ["redcode", "chlore", "frame"];

export interface Settings {
  path: string;
  preset: string;
  dialect: string;
}

/** Runs a Chlore or Frame program. The language is named, since the user may have chosen it. */
export function runArguments(file: string, language: string): string[] {
  return ["run", "--language", language, file];
}

/** Battles warriors. As in the language server, the first one's `;redcode-KEY` line comes first. */
export function battleArguments(files: string[], firstText: string, settings: Settings): string[] {
  const namesHill = /^\s*;redcode-\w/im.test(firstText);
  const preset = namesHill ? "auto" : settings.preset;
  return ["battle", "--preset", preset, "--dialect", settings.dialect, ...files];
}
