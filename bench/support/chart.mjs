import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { formatFigure, RESULTS } from './report.mjs';

const CHARTED = ['gas', 'checks', 'evaluator'];
const [WIDTH, LABELS, LONGEST_BAR, ROW, HEADING] = [720, 200, 430, 22, 44];
const [OURS, THEIRS, INK] = ['#1a7f5a', '#9aa4b1', '#1f2328'];

const text = (x, y, content, style = '') =>
  `<text x="${x}" y="${y}" ${style}>${content.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;

/** Each panel has a linear scale of its own, from zero. */
function drawPanel({ title, bars }, top) {
  const scale = LONGEST_BAR / Math.max(...Object.values(bars));
  const rows = Object.entries(bars).flatMap(([label, figure], index) => {
    const [y, length] = [top + HEADING + index * ROW, Math.max(1, Math.round(figure * scale))];
    return [
      text(LABELS - 8, y + 12, label, 'text-anchor="end"'),
      `<rect x="${LABELS}" y="${y}" width="${length}" height="16" fill="${label.startsWith('Gatehouse') ? OURS : THEIRS}"/>`,
      text(LABELS + length + 6, y + 12, formatFigure(figure)),
    ];
  });
  return [text(16, top + HEADING - 12, title, 'font-weight="bold"'), ...rows];
}

/** Draws the latest results of the comparisons with peers, and gives the file's path; nothing while one is missing. */
export function drawChart() {
  const files = CHARTED.map((name) => new URL(`${name}.json`, RESULTS));
  if (!files.every((file) => existsSync(file))) return undefined;
  let height = 0;
  const shapes = files
    .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')))
    .flatMap((panel) => {
      const top = height;
      height += HEADING + Object.keys(panel.bars).length * ROW;
      return drawPanel(panel, top);
    });
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height + 16}" font-family="sans-serif" font-size="13" fill="${INK}">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...shapes,
    '</svg>\n',
  ];
  const path = fileURLToPath(new URL('performance.svg', RESULTS));
  writeFileSync(path, svg.join('\n'));
  return path;
}
