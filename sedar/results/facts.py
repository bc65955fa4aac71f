"""What Python reads of a run's `facts`. The rest are for the model's own template."""

from typing import Any

from pydantic import BaseModel


class Facts(BaseModel):
    """None stands for what the first release did not record, or for what follows from the config."""

    fits_catch: bool
    smooth: bool  # False if the mode lies on a kink
    users_model: bool = False  # not one that comes with sedar
    exact_catches: int = 0  # observations that are met, not fitted
    has_spawners: bool | None = None
    model_settings: dict[str, Any] | None = None  # those that are not defaults
    lag: int | None = None  # years from spawning to recruitment
    no_peels: str = ""  # why a retrospective would say nothing
    conditional_series: list[str] = []  # whose fit depends on the fish sampled, and so needs a sample
    two_sexes: bool = False  # whether the model keeps them apart
    no_life_history: bool = False
    life_history: dict[str, str] = {}  # that table's rows in the model's words; empty to leave one out
    f_is: str = "F on the most selected age"
    catch_name: str = ""  # what to call the catch in weight, if the model has a better word
