// Runs in each of a study's threads.
import { inheritModels } from '../models/registry.js';

await inheritModels();

export { runBatch as default } from './trials.js';
