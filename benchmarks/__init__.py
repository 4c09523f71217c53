"""Speed, memory and the quality of the advice. Run each as `python -m benchmarks.NAME`."""
