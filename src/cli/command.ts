// Runs the command, on whichever thread main.ts has chosen. A bundle cannot await at its top level.
import { installLastResorts } from './last-resorts.js';

installLastResorts();
void import('./program.js').then(({ runProgram }) => runProgram());
