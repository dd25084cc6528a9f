// Has Microsoft SEAL compute on encrypted vectors, and saves what it made.
//
//   node make.js stored DIR   the small files of he/seal/testdata
//   node make.js full DIR     SEAL's default moduli, for check.sh
//
// Each folder in DIR gets SEAL's parameters, its secret key, a vector of ciphertexts,
// entries.csv with the non-zero slots as SEAL decrypts them, and budgets.txt with each
// ciphertext's invariant_noise_budget.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import SEAL from "node-seal";

const [set, root] = process.argv.slice(2);
if (!["stored", "full"].includes(set) || !root) {
  throw new Error("usage: node make.js stored|full DIR");
}
const seal = await SEAL();
const { none, zlib, zstd } = seal.ComprModeType;

function save(folder, name, contents) {
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, name), contents);
}

// A Party holds one key. Without primeBits it has SEAL's default moduli.
class Party {
  constructor(scheme, degree, modulus, primeBits) {
    this.degree = degree;
    this.modulus = modulus;
    this.parameters = seal.EncryptionParameters(seal.SchemeType[scheme]);
    this.parameters.setPolyModulusDegree(degree);
    this.parameters.setCoeffModulus(
      primeBits ? seal.CoeffModulus.Create(degree, Int32Array.from(primeBits)) : seal.CoeffModulus.BFVDefault(degree),
    );
    if (modulus) {
      this.parameters.setPlainModulus(seal.Modulus(BigInt(modulus)));
    }
    this.context = seal.Context(this.parameters, true, primeBits ? seal.SecurityLevel.none : seal.SecurityLevel.tc128);
    this.keys = seal.KeyGenerator(this.context);
    this.secret = this.keys.secretKey();
    this.encryptor = seal.Encryptor(this.context, this.keys.createPublicKey(), this.secret);
    this.evaluator = seal.Evaluator(this.context);
    this.encoder = modulus ? seal.BatchEncoder(this.context) : seal.CKKSEncoder(this.context);
  }

  // random encodes non-zero values in every slot, or in a few that include each half's ends.
  random(sparse) {
    const half = this.degree / 2;
    const chosen = [0, 1, half - 1, half, this.degree - 1, Math.floor(Math.random() * this.degree)];
    const value = (_, slot) => (sparse && !chosen.includes(slot) ? 0 : 1 + Math.floor(Math.random() * (this.modulus - 1)));
    return this.encoder.encode(Uint32Array.from({ length: this.degree }, value));
  }

  fresh() {
    return this.encryptor.encrypt(this.random(true));
  }

  rawProduct() {
    return this.evaluator.multiply(this.fresh(), this.encryptor.encrypt(this.random(false)));
  }

  product() {
    this.relinearisation ??= this.keys.createRelinKeys();
    return this.evaluator.relinearize(this.rawProduct(), this.relinearisation);
  }

  switched(ciphertext, times) {
    return times ? this.switched(this.evaluator.cipherModSwitchToNext(ciphertext), times - 1) : ciphertext;
  }

  // write saves the ciphertexts in one file, taking the modes of compression in turn.
  write(folder, modes, ciphertexts) {
    const decryptor = seal.Decryptor(this.context, this.secret);
    const slots = ciphertexts.flatMap((ciphertext) => [...this.encoder.decode(decryptor.decrypt(ciphertext), false)]);
    save(folder, "parameters", this.parameters.saveArray(modes.at(-1)));
    save(folder, "secret", this.secret.saveArray(modes[0]));
    save(folder, "vector", Buffer.concat(ciphertexts.map((ciphertext, i) => ciphertext.saveArray(modes[i % modes.length]))));
    save(folder, "entries.csv", slots.map((value, index) => (value ? `${index},${value}\n` : "")).join(""));
    save(folder, "budgets.txt", ciphertexts.map((ciphertext) => `${decryptor.invariantNoiseBudget(ciphertext)}\n`).join(""));
  }
}

function stored() {
  const primeBits = [50, 35, 35, 50];
  for (const [scheme, modes] of [["bfv", [zstd, zlib, none]], ["bgv", [zlib, zstd, none]]]) {
    const party = new Party(scheme, 1024, 12289, primeBits);
    party.write(scheme, modes, [0, 1, 2].map((times) => party.switched(party.product(), times)));
    if (scheme === "bfv") {
      save("refused", "three-polynomials", party.switched(party.rawProduct(), 2).saveArray(zstd));
      save("refused", "seeded", party.encryptor.encryptSymmetricSerializable(party.random(true)).saveArray(zstd));
      save("refused", "public-key", party.keys.createPublicKeySerializable().saveArray(zstd));
    }
  }
  const ckks = new Party("ckks", 1024, 0, [50, 50]);
  save("refused", "ckks-parameters", ckks.parameters.saveArray(zstd));
  save("refused", "ckks", ckks.encryptor.encrypt(ckks.encoder.encode(Float64Array.of(1), 2 ** 20)).saveArray(zstd));

  // The command line and the examples take only secure parameters.
  const secure = new Party("bfv", 4096, 65537);
  secure.write("secure", [zstd], [secure.fresh()]);
}

function full() {
  for (const scheme of ["bfv", "bgv"]) {
    const small = new Party(scheme, 4096, 65537);
    small.write(`${scheme}-4096`, [none], [small.fresh(), small.fresh()]);
    const party = new Party(scheme, 8192, 786433);
    party.write(`${scheme}-8192`, [zstd, zlib, none], [0, 1, 2].map((times) => party.switched(party.product(), times)));
  }
  for (const [scheme, degree] of [["bgv", 16384], ["bfv", 32768]]) {
    const large = new Party(scheme, degree, 786433);
    large.write(`${scheme}-${degree}`, [zstd], [large.fresh()]);
  }
}

({ stored, full })[set]();
