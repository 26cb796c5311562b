export { type CostOptions, costMatrix, costsFrom, costsTo, type MatrixOptions } from "./costs.js";
export { createRouter, type Router, type RouterOptions } from "./router.js";
