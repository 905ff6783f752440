"""Builds vectors.npz: MiniLM's embedding of each common English word, reduced and rounded.

It reads no comments and no labels. Needs `pip install onnxruntime 'tokenizers<1' huggingface_hub`,
and downloads the model once.
"""

from pathlib import Path

import numpy as np
import onnxruntime
import wordfreq
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer

MODEL = "Xenova/all-MiniLM-L6-v2"
WORDS = 50_000
DIMENSIONS = 96


def embed(texts: list[str], batch: int = 256) -> np.ndarray:
    """MiniLM's unit-length sentence embedding of each text."""
    tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    tokenizer.enable_truncation(128)
    tokenizer.enable_padding()
    session = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))
    vectors = np.zeros((len(texts), 384), dtype=np.float32)
    by_length = np.argsort([len(text) for text in texts])
    for start in range(0, len(texts), batch):
        chosen = by_length[start : start + batch]
        encoded = tokenizer.encode_batch([texts[number] for number in chosen])
        ids = np.array([text.ids for text in encoded])
        mask = np.array([text.attention_mask for text in encoded])
        feed = {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids}
        vectors[chosen] = (session.run(None, feed)[0] * mask[..., None]).sum(axis=1)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def save(words: list[str], vectors: np.ndarray) -> None:
    centred = vectors - vectors.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :DIMENSIONS]
    reduced = centred @ axes
    np.savez(
        Path(__file__).with_name("vectors.npz"),
        words=np.frombuffer(" ".join(words).encode(), dtype=np.uint8),
        vectors=np.round(reduced * 127 / np.abs(reduced).max()).astype(np.int8),
    )


if __name__ == "__main__":
    listed = wordfreq.top_n_list("en", 60_000)
    common = [word for word in listed if word.isascii() and word.isalpha()][:WORDS]
    save(common, embed(common))
