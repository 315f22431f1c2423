package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads certificates as people save them: PEM in ASCII, UTF-8 or UTF-16 with any text around the
 * blocks, DER, or PKCS #7. A file with one damaged certificate is refused whole.
 */
public final class CertificateFile {
  public static final int MAX_BYTES = 4 << 20;

  private static final String NONE = "does not hold PEM certificates";
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");
  private static final List<String> READABLE = List.of("CERTIFICATE", "X509 CERTIFICATE", "PKCS7");

  private CertificateFile() {}

  /** At least one certificate. A refusal's message completes "the file ...". */
  public static List<X509Certificate> read(InputStream file) throws IOException {
    byte[] bytes = file.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new InvalidInputException("is larger than 4 MiB");
    }
    // Without its zero bytes, UTF-16 reads as ASCII.
    String text = new String(bytes, ISO_8859_1).replace("\0", "");
    return BEGIN.matcher(text).find() ? fromPem(text) : fromDer(bytes, NONE);
  }

  private static List<X509Certificate> fromPem(String text) {
    List<X509Certificate> certificates = new ArrayList<>();
    String other = "";
    int blocks = 0;
    for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
      String type = begin.group(1);
      blocks++;
      if (READABLE.contains(type)) {
        certificates.addAll(block(text, begin, "is damaged in its PEM block number " + blocks));
      } else if (type.equals("TRUSTED CERTIFICATE")) {
        // Such a block may say that its certificate is to be distrusted.
        throw new InvalidInputException(
            "holds a TRUSTED CERTIFICATE; convert it with: openssl x509 -in FILE");
      } else {
        other = type;
      }
    }
    if (certificates.isEmpty()) {
      throw new InvalidInputException(NONE + ", but a " + other);
    }
    return List.copyOf(certificates);
  }

  private static List<X509Certificate> block(String text, Matcher begin, String complaint) {
    int end = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
    if (end < 0) {
      throw new InvalidInputException(complaint);
    }
    try {
      String base64 = text.substring(begin.end(), end).replaceAll("\\s", "");
      return fromDer(Base64.getDecoder().decode(base64), complaint);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(complaint);
    }
  }

  private static List<X509Certificate> fromDer(byte[] der, String complaint) {
    try {
      List<X509Certificate> certificates =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(der))
              .stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (certificates.isEmpty()) {
        throw new InvalidInputException(complaint);
      }
      return certificates;
    } catch (CertificateException e) {
      throw new InvalidInputException(complaint);
    }
  }
}
