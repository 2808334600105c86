/** A model's formula as an ONNX graph. Only this room needs the ONNX schema on the class path. */
package robustmix.export.onnx;
