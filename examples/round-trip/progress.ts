/** An `onProgress` that prints a line at each quarter of `total`, if that is known. */
export function progress(label: string, total: number): (bytes: number) => void {
  let shown = 0;
  return (bytes) => {
    const quarters = Math.floor((4 * bytes) / total);
    if (total > 0 && quarters > shown) console.log(`  ${label} ${Math.floor((100 * bytes) / total)}%`);
    shown = quarters;
  };
}
