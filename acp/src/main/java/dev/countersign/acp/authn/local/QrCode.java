package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.zxing.WriterException;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import com.google.zxing.qrcode.encoder.ByteMatrix;
import com.google.zxing.qrcode.encoder.Encoder;
import dev.countersign.protocol.Json;

/** A QR code as an SVG path, with its quiet zone. */
final class QrCode {
  private static final int MARGIN = 4;

  private QrCode() {}

  static ObjectNode of(String text) {
    ByteMatrix modules;
    try {
      modules = Encoder.encode(text, ErrorCorrectionLevel.L).getMatrix();
    } catch (WriterException e) {
      throw new IllegalStateException("the text is too long for a QR code", e);
    }
    StringBuilder path = new StringBuilder();
    for (int y = 0; y < modules.getHeight(); y++) {
      for (int x = 0; x < modules.getWidth(); x++) {
        if (modules.get(x, y) == 1) {
          path.append('M').append(x + MARGIN).append(' ').append(y + MARGIN).append("h1v1h-1z");
        }
      }
    }
    return Json.object().put("side", modules.getWidth() + 2 * MARGIN).put("path", path.toString());
  }
}
