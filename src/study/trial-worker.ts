// Runs in each of a study's threads.
export { runBatch as default } from './trials.js';
