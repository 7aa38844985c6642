// The two courses. Each lesson is loaded when it is opened. Its name is part of links, so it stays.
import type { JSX } from 'preact';

interface Entry {
  name: string;
  title: string;
  load: () => Promise<{ default: () => JSX.Element }>;
}

const FIRST_STEPS: Entry[] = [
  { name: 'reservoir', title: 'What a reservoir is', load: () => import('./steps/reservoir') },
  { name: 'memory', title: 'Memory', load: () => import('./steps/memory') },
  {
    name: 'budget',
    title: 'Nonlinearity, and the fixed budget',
    load: () => import('./steps/budget'),
  },
  { name: 'edge', title: 'The edge of chaos', load: () => import('./steps/edge') },
  { name: 'signal', title: 'Noise', load: () => import('./steps/signal') },
  { name: 'own', title: 'Your own system', load: () => import('./steps/own') },
];

const PAPER: Entry[] = [
  { name: 'capacity', title: 'What a capacity is', load: () => import('./lessons/capacity') },
  { name: 'inputs', title: 'Any input will do', load: () => import('./lessons/inputs') },
  { name: 'narma', title: 'What NARMA10 really asks for', load: () => import('./lessons/narma') },
  {
    name: 'dynamics',
    title: 'NARMA10 as a dynamical system',
    load: () => import('./lessons/dynamics'),
  },
  { name: 'formula', title: 'NARMA10 on paper', load: () => import('./lessons/formula') },
  { name: 'task', title: 'Why a network solves a task', load: () => import('./lessons/task') },
  { name: 'cycle', title: 'Computing on a limit cycle', load: () => import('./lessons/cycle') },
  { name: 'culture', title: 'A living reservoir', load: () => import('./lessons/culture') },
  { name: 'chance', title: 'How the numbers mislead', load: () => import('./lessons/chance') },
  { name: 'noise', title: 'Noise or dynamics?', load: () => import('./lessons/noise') },
];

/** Each with its name, and its word for one of its parts. */
export const COURSES: [title: string, part: string, lessons: Entry[]][] = [
  ['First steps', 'Step', FIRST_STEPS],
  ['The paper', 'Lesson', PAPER],
];

export const LESSONS = [...FIRST_STEPS, ...PAPER];
