import { type OperatorFunction, Subject } from 'rxjs';

/**
 * Calls an operator that answers each value at once. It keeps its subscription from call to call, and
 * after an error, which it throws, it subscribes anew.
 */
export function asFunction<T, R>(operator: OperatorFunction<T, R>): (value: T) => R {
  let values$: Subject<T> | undefined;
  let outcome: { result: R } | { error: unknown };
  return (value) => {
    if (!values$) {
      values$ = new Subject();
      values$.pipe(operator).subscribe({
        next: (result) => (outcome = { result }),
        error: (error: unknown) => ([outcome, values$] = [{ error }, undefined]),
      });
    }
    values$.next(value);
    if ('error' in outcome) throw outcome.error;
    return outcome.result;
  };
}
