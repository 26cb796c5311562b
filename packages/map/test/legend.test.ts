import { expect, test } from "vitest";
import { describeError } from "../src/draw/legend.js";

test("a map says what was measured, and calls only an exact result exact", () => {
  const error = { rmse: 0.00043, bias: -0.00011, samples: 384 };
  expect(describeError(error)).toBe("Measured error: RMSE 0.043%, bias −0.011% (384 samples)");
  expect(describeError({ ...error, of: "the last sum" })).toMatch(
    /^Measured error of the last sum: /,
  );
  expect(describeError({ ...error, rmse: 0 })).toMatch(/under 0.01%/);
  expect(describeError({ ...error, rmse: 0, exact: true })).toBe("Exact");
});
