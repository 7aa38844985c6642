import { formatCapacity } from '../pkg/engine';

export const grouped = (number: number): string => number.toLocaleString('en');

export const counted = (number: number, noun: string): string =>
  `${grouped(number)} ${noun}${number === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const range = (interval?: [number, number]): string =>
  interval ? interval.map((end) => formatCapacity(end)).join(' to ') : '…';
