import gc

from tui.fast_start import pause_collection, resume_collection


def test_collection_resumes_as_eagerly_as_before():
    """With a raised threshold, a busy screen held tens of megabytes of garbage."""
    before = gc.get_threshold()
    try:
        pause_collection()
        assert not gc.isenabled()
        resume_collection()
        assert gc.isenabled()
        assert gc.get_threshold() == before
    finally:
        gc.enable()
