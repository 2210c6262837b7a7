// Runs the command, on whichever thread main.ts has chosen. A bundle cannot await at its top level.
import { handleUncaughtErrors } from './uncaught-errors.js';

handleUncaughtErrors();
void import('./program.js').then(({ runProgram }) => runProgram());
