import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** A complex matrix as two real ones, since ml-matrix is real only. */
export interface ComplexMatrix {
  readonly re: Matrix;
  readonly im: Matrix;
}

export function fromReal(re: Matrix): ComplexMatrix {
  return { re, im: Matrix.zeros(re.rows, re.columns) };
}

export function product(first: ComplexMatrix, ...rest: ComplexMatrix[]): ComplexMatrix {
  return rest.reduce(
    (a, b) => ({
      re: a.re.mmul(b.re).sub(a.im.mmul(b.im)),
      im: a.re.mmul(b.im).add(a.im.mmul(b.re)),
    }),
    first,
  );
}

/** A·Aᴴ. */
export function outerProduct({ re, im }: ComplexMatrix): ComplexMatrix {
  return product({ re, im }, { re: re.transpose(), im: im.transpose().neg() });
}

export function kronecker(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return {
    re: a.re.kroneckerProduct(b.re).sub(a.im.kroneckerProduct(b.im)),
    im: a.re.kroneckerProduct(b.im).add(a.im.kroneckerProduct(b.re)),
  };
}

/** The positive semidefinite root of a Hermitian matrix, through its real embedding [A −B; B A]. */
export function hermitianRoot({ re, im }: ComplexMatrix): ComplexMatrix {
  const n = re.rows;
  const embedded = Matrix.zeros(2 * n, 2 * n)
    .setSubMatrix(re, 0, 0)
    .setSubMatrix(re, n, n)
    .setSubMatrix(im, n, 0)
    .setSubMatrix(Matrix.mul(im, -1), 0, n);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(embedded, {
    assumeSymmetric: true,
  });
  const roots = realEigenvalues.map((value) => Math.sqrt(Math.max(0, value)));
  const root = eigenvectorMatrix.clone().mulRowVector(roots).mmul(eigenvectorMatrix.transpose());
  return { re: root.subMatrix(0, n - 1, 0, n - 1), im: root.subMatrix(n, 2 * n - 1, 0, n - 1) };
}

/** The real part of tr(AᴴB). */
export function realInnerProduct(a: ComplexMatrix, b: ComplexMatrix): number {
  return a.re.dot(b.re) + a.im.dot(b.im);
}
