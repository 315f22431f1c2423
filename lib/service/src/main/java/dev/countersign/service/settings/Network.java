package dev.countersign.service.settings;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.util.Arrays;

/** An IPv4 or IPv6 network. Nothing here looks up a name. */
public record Network(int bits, int prefixLength, BigInteger prefix) {
  private static final int IPV4_BYTES = 4;
  private static final BigInteger IPV4_MAPPED = BigInteger.valueOf(0xffff);

  /** Reads an address, or one with a prefix length, as in {@code 10.0.0.0/8}. */
  public static Network parse(String text) {
    String[] parts = text.split("/", 2);
    byte[] bytes = NetUtil.createByteArrayFromIpAddressString(parts[0]);
    int bits = bytes == null ? 0 : bytes.length * Byte.SIZE;
    String length = parts.length == 2 ? parts[1] : Integer.toString(bits);
    if (bytes == null || !length.matches("[0-9]{1,3}") || Integer.parseInt(length) > bits) {
      throw new InvalidInputException(
          "\"" + Text.abridged(text) + "\" is no IP address, and no network such as 10.0.0.0/8");
    }
    int prefixLength = Integer.parseInt(length);
    return new Network(
        bits, prefixLength, new BigInteger(1, bytes).shiftRight(bits - prefixLength));
  }

  public boolean contains(String address) {
    byte[] parsed = NetUtil.createByteArrayFromIpAddressString(address);
    if (parsed == null) {
      return false;
    }
    byte[] bytes = unmapped(parsed);
    return bytes.length * Byte.SIZE == bits
        && new BigInteger(1, bytes).shiftRight(bits - prefixLength).equals(prefix);
  }

  /** A dual-stack proxy writes an IPv4 client as {@code ::ffff:192.0.2.1}. */
  static byte[] unmapped(byte[] address) {
    return new BigInteger(1, address).shiftRight(Integer.SIZE).equals(IPV4_MAPPED)
        ? Arrays.copyOfRange(address, address.length - IPV4_BYTES, address.length)
        : address;
  }
}
