FROM python:3.11-slim

# Fonts for names in other scripts, in reports and figures.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fontconfig fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --create-home --uid 1000 stochdom

WORKDIR /app
COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt
COPY app.py ./
COPY .streamlit .streamlit
COPY docs/calibration.md docs/
COPY docs/method.md docs/
COPY docs/teaching.md docs/
COPY pages pages
COPY stochdom_core stochdom_core

USER stochdom
ENV STREAMLIT_SERVER_ADDRESS=0.0.0.0 \
    STREAMLIT_SERVER_HEADLESS=true \
    STREAMLIT_CLIENT_SHOW_ERROR_DETAILS=none \
    MALLOC_ARENA_MAX=2
EXPOSE 8501
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import os, streamlit, urllib.request as web; base = os.getenv('STREAMLIT_SERVER_BASE_URL_PATH') or streamlit.get_option('server.baseUrlPath'); web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8501/' + (base.strip('/') + '/_stcore/health').lstrip('/'), timeout=5)"]
CMD ["streamlit", "run", "app.py", "--server.port", "8501"]
