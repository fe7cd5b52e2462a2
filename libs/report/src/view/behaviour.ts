/**
 * Makes the download buttons and the table filters work. A report carries this function's source,
 * so it must use nothing from outside itself and name no inner function.
 */
export function attachBehaviour(): void {
  document.addEventListener('click', (event) => {
    const button = (event.target as Element).closest<HTMLElement>('[data-save-svg]');
    const svg = button?.closest('figure')?.querySelector('svg');
    if (!button || !svg) return;
    const link = document.createElement('a');
    link.download = button.dataset.saveSvg ?? '';
    link.href = URL.createObjectURL(
      new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }),
    );
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
  document.addEventListener('input', (event) => {
    const filter = event.target as HTMLInputElement;
    if (!filter.matches('[data-filter]')) return;
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    filter
      .closest('.card')
      ?.querySelectorAll<HTMLTableRowElement>('tbody tr')
      .forEach((row) => {
        const texts = Array.from(row.cells, (cell) => cell.textContent.toLowerCase());
        // A number must match a whole cell, or it would be found in the decimals of every row.
        row.hidden = !words.every((word) =>
          texts.some((text) => (isNaN(Number(word)) ? text.includes(word) : text === word)),
        );
      });
  });
}
