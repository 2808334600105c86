/** The studies and timings behind the pages of benchmarks/. Run by bin/benchmark. */
package robustmix.bench;
