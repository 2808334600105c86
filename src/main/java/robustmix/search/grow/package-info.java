/**
 * The search on all rows. A pass samples each cluster, and the rows that none explains. On the
 * driver clusters are split, joined and born, each move judged on the rows that it concerns.
 */
package robustmix.search.grow;
