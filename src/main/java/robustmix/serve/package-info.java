/** Scores rows with a saved model in any Java program. It needs no Spark, Hadoop or Scala. */
package robustmix.serve;
