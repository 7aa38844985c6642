// Finds the driver of the tests' third browser, which only Linux has.
import { findProgram } from './chromium.js';

/** @returns {string | undefined} */
export const findWebKit = () =>
  findProgram(['xvfb-run'], '') && findProgram(['WebKitWebDriver'], '');
