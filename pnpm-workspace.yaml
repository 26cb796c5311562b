packages:
  - packages/*
  - apps/*
  - examples/extension
ignoredBuiltDependencies:
  - esbuild
