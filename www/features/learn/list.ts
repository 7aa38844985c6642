// The course. Each lesson is loaded when it is opened. Its name is part of links, so it stays.
import type { JSX } from 'preact';

interface Entry {
  name: string;
  title: string;
  load: () => Promise<{ default: () => JSX.Element }>;
}

export const LESSONS: Entry[] = [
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
