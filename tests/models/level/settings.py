from sedar.config.schema import ModelSettings


class Settings(ModelSettings):
    has_life_history = False
