// AssemblyScript entry point. Complex numbers are stored as (real, imaginary) pairs; strides are
// in bytes. ../kernel.ts has the types that callers see.
export { factorPair, inverseDiagonals, loadPair } from './cholesky';
export { extremeEigenvalues } from './extremes';
export { fft, inverseFft } from './fft';
export { quadraticForms, transpose } from './forms';
export { countFrom, gaussians } from './gaussian';
export { gram } from './gram';
export { addGridSum } from './grid-sum';
export { planeWaveSums } from './plane-waves';
export { addScaled, doubleProduct, singleProduct, widen } from './product';
export { gramRoot } from './root';
export { addRowSum, energy, filter, ramp, rotate, takePowers } from './samples';
export { dirichletSum, sines } from './sines';
export { gatherSums, pointsToRows, rowsToPoints, spacePoints, spreadSums } from './spectra';
export { addPhaseRotated } from './sums';
export { svd } from './svd';
export { steeringTable, phasors, wavefronts } from './trig';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function release(pointer: usize): void {
  heap.free(pointer);
}
