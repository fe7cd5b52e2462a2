/** What the reader inferred or skipped, in words for the user. */
export class Notes {
  readonly all: string[] = [];
  /** The notes that may mean a wrong number, and so belong beside any result. */
  readonly warnings: string[] = [];

  add(note: string): void {
    if (!this.all.includes(note)) this.all.push(note);
  }

  warn(note: string): void {
    this.add(note);
    if (!this.warnings.includes(note)) this.warnings.push(note);
  }

  absorb(other: Notes): void {
    for (const note of other.all) this[other.warnings.includes(note) ? 'warn' : 'add'](note);
  }
}

/** A user's text within a message: quoted, on one line, and short. */
export function quote(text: string | number): string {
  const whole = String(text);
  return JSON.stringify(whole.length > 60 ? `${whole.slice(0, 57)}...` : whole);
}

export function quoteList(texts: readonly (string | number)[], most = 8): string {
  const rest = texts.length > most ? ` and ${texts.length - most} more` : '';
  return texts.slice(0, most).map(quote).join(', ') + rest;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
