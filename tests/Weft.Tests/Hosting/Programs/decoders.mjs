const singles = ["866", "l2", "l3", "l4", "cyrillic", "arabic", "greek", "visual", "logical", "iso885913", "l9", "koi", "koi8-ru", "mac", "tis-620", "x-cp1250", "cp1251", " ASCII\n",
  "cp1253", "iso-8859-9", "cp1255", "cp1256", "cp1257", "cp1258", "x-mac-ukrainian"];
for (const label of singles) {
  const decoder = new TextDecoder(label);
  const codes = Array.from({ length: 128 }, (_, i) => decoder.decode(Uint8Array.of(128 + i)).charCodeAt(0).toString(16));
  console.log(decoder.encoding, codes.join(" "));
}
const samples = { "windows-31j": "93fa967b41b1", "x-euc-jp": "c6fccbdc41", csiso2022jp: "1b2442467c4b5c1b284241", gb2312: "d6d0cec441", gb18030: "d6d081308130", "cn-big5": "a4a4a4e541",
  korean: "c7d1b1db41", unicodefffe: "00e9d83dde00", "ucs-2": "e900" };
for (const [label, bytes] of Object.entries(samples)) console.log(new TextDecoder(label).encoding, new TextDecoder(label).decode(Buffer.from(bytes, "hex")));
for (const label of ["ibm437", "utf-32", "utf-7", "iso-2022-kr", "replacement", "", "utf-8 utf8"]) {
  try {
    console.log(label, new TextDecoder(label).encoding);
  } catch (error) {
    console.log(label, error.name);
  }
}
