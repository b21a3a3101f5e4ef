/** Lets the up and down arrows bring earlier lines back into a field, and gives the way to add one. */
export function recallWithArrows(field: HTMLInputElement): (line: string) => void {
  const lines: string[] = [];
  let shown = 0;
  field.addEventListener('keydown', (event) => {
    const wanted = shown + ({ ArrowUp: -1, ArrowDown: 1 }[event.key] ?? NaN);
    if (!(wanted >= 0 && wanted <= lines.length)) return;
    event.preventDefault();
    field.value = lines[(shown = wanted)] ?? '';
  });
  return (line) => {
    if (line.trim() && line !== lines.at(-1)) lines.push(line);
    shown = lines.length;
  };
}
