// The groups of options that commands share. None has a default of commander's: the library holds
// the defaults, and a saved model must be able to tell a setting that was asked for from one that
// was left alone.
export * from "./activity.js";
export * from "./general.js";
export * from "./method.js";
export * from "./network.js";
