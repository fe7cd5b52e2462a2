/** Okabe and Ito's colours, which stay apart under every common colour blindness. Yellow comes last. */
export const palette = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#222222',
  '#b8a900',
];

/** Dots differ in shape as well as in colour. */
export const symbols = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;

export const tones = { main: palette[0], muted: '#7b8491', alert: palette[1] };
export const ink = '#1c2430';
export const softInk = '#525c6b';
export const dashes = '5 4';
export const bandOpacity = 0.2;
export const fontFamily = 'Helvetica, Arial, "Liberation Sans", sans-serif';
export const fontSize = 12;

/** An estimate, since a server has no fonts to measure with. */
export function textWidth(text: string): number {
  let width = 0;
  for (const letter of text) {
    if (/[iljtfr.,:;'/()| -]/.test(letter)) width += 0.32;
    else if (letter >= '\u2e80') width += 1;
    else width += /[A-Zmw%…]/.test(letter) ? 0.74 : 0.57;
  }
  return Math.ceil(width * fontSize);
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, textWidth(text)), 0);
}
