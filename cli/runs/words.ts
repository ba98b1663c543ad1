// Runs, times and lengths of time as a person reads them.
import type { Task } from '../../activities/contract.js';

export function describeTask(task: Task): string {
  const indices = task.indices ? ` of ${task.indices.join(', ')}` : '';
  const choice = `${indices}${task.rules ? ' with own rules' : ''}${task.followOfficial ? ' following the official lists' : ''}`;
  switch (task.kind) {
    case 'replay':
      return `replay ${task.from} to ${task.to}${choice}`;
    case 'month-end':
      return `month-end ${task.month}${choice}`;
    case 'review':
      return `review ${task.review}${choice}`;
    case 'close':
      return `close ${task.date}${choice}`;
    case 'scheduled':
      return `scheduled ${task.schedule} ${task.day}${choice}`;
  }
}

export function duration(milliseconds: number): string {
  if (milliseconds < 1000) return `${milliseconds} ms`;
  if (milliseconds < 60_000) return `${(milliseconds / 1000).toFixed(1)} s`;
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes < 60) return `${minutes} min ${Math.floor(milliseconds / 1000) % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `2019-03-15 17:00:00`, in the given zone or this machine's. */
export const clockTime = (iso: string, timeZone?: string): string =>
  new Date(iso).toLocaleString('sv-SE', { timeZone });

export function firstLine(text: string, longest = 100): string {
  const line = text.replace(/\n[^]*/, '...');
  return line.length > longest ? `${line.slice(0, longest)}...` : line;
}
