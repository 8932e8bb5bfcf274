"""The language of measures, such as `peak(I)` and `stable(endemic)`. It knows nothing of claims."""
