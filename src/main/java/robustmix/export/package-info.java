/** A model as SQL or ONNX. Both are written from its one formula. */
package robustmix.export;
