/** One self-contained HTML page about a model and its data, with charts in inline SVG. */
package robustmix.explain.report;
