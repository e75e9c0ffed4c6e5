// The assembler's messages, and the errors that calls throw.

/** An error or a warning. Lines and columns count from 1. */
export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  notes: string[];
  help: string | null;
  /** The whole message, with the line that it concerns. */
  rendered: string;
}

/** A text does not assemble. The message holds every diagnostic. */
export class AssemblyError extends Error {
  override readonly name = "AssemblyError";
  readonly diagnostics: Diagnostic[];
  /** The text's place in its battle, from 0. */
  readonly warrior: number;

  constructor(diagnostics: Diagnostic[], warrior = 0) {
    super(diagnostics.map((diagnostic) => diagnostic.rendered).join("\n\n"));
    this.diagnostics = diagnostics;
    this.warrior = warrior;
  }
}

/** A diagnostic as the module writes it. */
export interface Report extends Diagnostic {
  related: { line: number; message: string }[];
}

/** An error as the module writes it. */
export interface Failure {
  message: string;
  diagnostics: Report[] | null;
  warrior: number | null;
}

export function toDiagnostic(report: Report): Diagnostic {
  const { severity, code, message, line, column, end_line, end_column, help, rendered } = report;
  const related = report.related.map((other) => `line ${other.line}: ${other.message}`);
  const notes = [...related, ...report.notes];
  return { severity, code, message, line, column, end_line, end_column, notes, help, rendered };
}

export function toError({ message, diagnostics, warrior }: Failure): Error {
  if (diagnostics === null) return new RangeError(message);
  return new AssemblyError(diagnostics.map(toDiagnostic), warrior ?? 0);
}
